package durable

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

// tree returns the content of every file under root, and "" for an empty folder.
func tree(t *testing.T, root string) map[string]string {
	files := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if inside, _ := os.ReadDir(filepath.Join(root, name)); err == nil && name != "." && (!entry.IsDir() || len(inside) == 0) {
			content, _ := os.ReadFile(filepath.Join(root, name))
			files[name] = string(content)
		}
		return err
	}))
	return files
}

func plant(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	for name, content := range files {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o777))
		check(t, os.WriteFile(filepath.Join(root, name), []byte(content), 0o600))
	}
	return root
}

func newFolder(ctx context.Context, path string) error {
	f, err := NewFolder(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := errors.Join(f.Write(ctx, "a", text("1")), f.Write(ctx, "in/b", text("2"))); err != nil {
		return err
	}
	return f.Create(ctx)
}

func extendFolder(atomic bool) func(context.Context, string) error {
	return func(ctx context.Context, path string) error {
		f, err := NewFolder(path)
		if err != nil {
			return err
		}
		defer f.Close()
		if !atomic {
			f.exchange = func(_, _ string) error { return errors.ErrUnsupported }
		}
		if err := errors.Join(f.Keep(ctx, "a"), f.Write(ctx, "in/b", text("2"))); err != nil {
			return err
		}
		return f.Replace(ctx)
	}
}

func TestEveryStepMayFailOrBeKilled(t *testing.T) {
	file, folder := map[string]string{"x": "new"}, map[string]string{"x/a": "1", "x/in/b": "2"}
	small := map[string]string{"x/a": "1", "x/gone": "0"}
	for name, c := range map[string]struct {
		old, fresh map[string]string
		run        func(context.Context, string) error
		steps      string
	}{
		"create a file": {nil, file, func(ctx context.Context, path string) error { return Create(ctx, path, 0o600, text("new")) }, "write sync rename sync"},
		"replace a file": {
			map[string]string{"x": "old"}, file,
			func(ctx context.Context, path string) error { return Replace(ctx, path, 0o600, text("new")) }, "write sync rename sync",
		},
		"create a folder":      {nil, folder, newFolder, "write sync write sync sync sync rename sync"},
		"replace a folder":     {small, folder, extendFolder(true), "write sync sync sync rename"},
		"replace in two steps": {small, folder, extendFolder(false), "write sync sync sync rename rename sync"},
	} {
		t.Run(name, func(t *testing.T) {
			recovers := func(root string) {
				t.Helper()
				if maps.Equal(tree(t, root), c.old) {
					check(t, c.run(t.Context(), filepath.Join(root, "x")))
				}
				if got := tree(t, root); !maps.Equal(got, c.fresh) {
					t.Errorf("neither the old state nor the new: %v", got)
				}
			}
			root, steps := plant(t, c.old), []string{}
			check(t, c.run(Observe(t.Context(), func(step, _ string) error {
				steps = append(steps, step)
				killed := t.TempDir()
				check(t, os.CopyFS(killed, os.DirFS(root)))
				Tidy(filepath.Join(killed, "x"))
				recovers(killed)
				return nil
			}), filepath.Join(root, "x")))
			if got := strings.Join(steps, " "); !strings.HasPrefix(got, c.steps) || !strings.HasSuffix(got, "rename sync") {
				t.Errorf("the steps are %s, want %s", got, c.steps)
			}
			for failing := range steps {
				root, step := plant(t, c.old), -1
				err := c.run(Observe(t.Context(), func(_, _ string) error {
					if step++; step == failing {
						return syscall.ENOSPC
					}
					return nil
				}), filepath.Join(root, "x"))
				if !errors.Is(err, syscall.ENOSPC) {
					t.Errorf("a failure of step %d gives %v", failing, err)
				}
				recovers(root)
			}
		})
	}
}

func TestCreateReplacesNothing(t *testing.T) {
	files := map[string]string{"file": "mine", "folder/a": "mine"}
	root := plant(t, files)
	for _, err := range []error{
		Create(t.Context(), filepath.Join(root, "file"), 0o600, text("new")),
		newFolder(t.Context(), filepath.Join(root, "file")),
		newFolder(t.Context(), filepath.Join(root, "folder")),
	} {
		if !errors.Is(err, fs.ErrExist) {
			t.Errorf("got %v", err)
		}
	}
	if got := tree(t, root); !maps.Equal(got, files) {
		t.Errorf("got %v", got)
	}
}

func TestTidyClearsOnlyAbandonedDrafts(t *testing.T) {
	kept := map[string]string{".x.draft-notes/new": "mine", ".y.draft-AAAAAAAAAA/new": "another path's"}
	root := plant(t, kept)
	check(t, os.MkdirAll(filepath.Join(root, ".x.draft-AAAAAAAAAA", "new"), 0o700)) // killed before it had a lock
	live, err := NewFolder(filepath.Join(root, "x"))
	check(t, err)
	check(t, live.Write(t.Context(), "a", text("1")))
	Tidy(filepath.Join(root, "x"))
	check(t, live.Create(t.Context()))
	live.Close()
	if kept["x/a"] = "1"; !maps.Equal(tree(t, root), kept) {
		t.Errorf("got %v", tree(t, root))
	}
}

func TestALockOnARemovedFileClearsNothing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("removes no open file")
	}
	root := plant(t, map[string]string{".x.draft-AAAAAAAAAA/new": "in use"})
	dir, path := filepath.Join(root, ".x.draft-AAAAAAAAAA"), filepath.Join(root, "x")
	late, writer := draftAt(dir, path), draftAt(dir, path)
	check(t, late.lock.Lock())
	check(t, os.Remove(late.lock.Path()))
	check(t, writer.lock.Lock())
	defer writer.lock.Close()
	late.clearIfAbandoned()
	if _, err := os.Stat(writer.fresh()); err != nil {
		t.Errorf("a living writer's draft was cleared: %v", err)
	}
}

func TestWritersAtOnceNeverClearEachOther(t *testing.T) {
	root := t.TempDir()
	var writers sync.WaitGroup
	for writer := range 8 {
		writers.Go(func() {
			for range 25 {
				if err := Replace(t.Context(), filepath.Join(root, "x"), 0o600, text(strconv.Itoa(writer))); err != nil && runtime.GOOS != "windows" {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	if got := tree(t, root); len(got) != 1 || len(got["x"]) != 1 {
		t.Errorf("got %v", got)
	}
}

func TestReplaceLosesNoOtherWritersWork(t *testing.T) {
	root := plant(t, map[string]string{"x/a": "1"})
	slow, err := NewFolder(filepath.Join(root, "x"))
	check(t, err)
	check(t, extendFolder(true)(t.Context(), filepath.Join(root, "x")))
	err = slow.Replace(t.Context())
	if slow.Close(); err == nil || tree(t, root)["x/in/b"] != "2" {
		t.Errorf("got %v and %v", err, tree(t, root))
	}
}

func TestAwkwardPaths(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links and modes")
	}
	root := plant(t, map[string]string{"deep/here/file": "old"})
	check(t, errors.Join(
		os.Symlink("deep/here", filepath.Join(root, "door")), os.Symlink("../later", filepath.Join(root, "deep/here/nowhere")),
		os.Symlink("file", filepath.Join(root, "deep/here/link")), os.Mkdir(filepath.Join(root, "deep/here/private"), 0o700),
	))
	t.Chdir(filepath.Join(root, "door"))
	long := strings.Repeat("n", 250)
	for _, path := range []string{"slash/", "../sibling", "nowhere", "private", long} {
		check(t, newFolder(t.Context(), path))
		if _, err := os.Stat(path + "/in/b"); err != nil {
			t.Errorf("the folder is not where the system looks: %v", err)
		}
	}
	check(t, Replace(t.Context(), "link", 0o666, text("new")))
	if got := tree(t, root); got["deep/here/file"] != "new" || got["deep/later/a"] != "1" {
		t.Errorf("a link was cut: %v", slices.Sorted(maps.Keys(got)))
	}
	for _, path := range []string{"file", "private"} {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s is no longer private: %v", path, err)
		}
	}
	for path, want := range map[string]string{".": "you are in", "..": "you are in", "../here": "you are in", "no/such": "check that the folder exists"} {
		if _, err := NewFolder(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", path, err)
		}
	}
}

func TestMountPointsAreRecognised(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("has no /dev")
	}
	if !isMountPoint("/dev") || isMountPoint(t.TempDir()) {
		t.Error("only /dev is a mount point")
	}
}

func TestFolderKeepsItsFilesInside(t *testing.T) {
	f, err := NewFolder(filepath.Join(t.TempDir(), "x"))
	check(t, err)
	defer f.Close()
	if f.Write(t.Context(), "../out", text("1")) == nil {
		t.Error("a name may leave the folder")
	}
}

func TestLockWaitsAndHonoursItsContext(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	unlock, err := Lock(t.Context(), path)
	check(t, err)
	brief, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Lock(brief, path); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("a second lock gives %v", err)
	}
	unlock()
	unlock, err = Lock(t.Context(), path)
	check(t, err)
	unlock()
}
