package durable

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// A server removes as NFS does: an open file only gets a hidden name, and goes some
// requests after it is closed. A file counts as open while it is locked.
type server struct {
	lag    int
	hidden string
	// afterHiding stands for another run that gets in between two steps.
	afterHiding func()
}

func isOpen(name string) bool {
	probe := flock.New(name, flock.SetFlag(os.O_RDONLY))
	defer probe.Close()
	free, err := probe.TryLock()
	return err == nil && !free
}

func (s *server) remove(name string) error {
	if s.hidden != "" && !isOpen(s.hidden) {
		if s.lag--; s.lag < 0 {
			os.Remove(s.hidden)
		}
	}
	if !isOpen(name) {
		return os.Remove(name)
	}
	s.hidden = filepath.Join(filepath.Dir(name), ".nfs0001")
	err := os.Rename(name, s.hidden)
	if s.afterHiding != nil {
		s.afterHiding()
	}
	return err
}

func TestDraftsLeaveNoFolderWhereOpenFilesAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("renames no open file")
	}
	const abandoned = ".x.draft-AAAAAAAAAA"
	onServer := func(root string, s *server) *draft {
		d := draftAt(filepath.Join(root, abandoned), filepath.Join(root, "x"))
		d.remove = s.remove
		return d
	}
	for name, run := range map[string]func(root string, s *server){
		"a writer": func(root string, s *server) {
			f, err := NewFolder(filepath.Join(root, "x"))
			check(t, err)
			f.draft.remove = s.remove
			check(t, f.Write(t.Context(), "a", text("1")))
			f.Close()
		},
		"a run that tidies": func(root string, s *server) { onServer(root, s).clearIfAbandoned() },
		"a run that had the removed lock open": func(root string, s *server) {
			late := onServer(root, s)
			check(t, errors.Join(late.lock.Lock(), os.Remove(late.fresh()), s.remove(late.lock.Path())))
			late.clearIfAbandoned()
		},
	} {
		for _, lag := range []int{0, 3} {
			root, s := plant(t, map[string]string{abandoned + "/new": "left"}), &server{lag: lag}
			if run(root, s); s.hidden == "" || len(tree(t, root)) > 0 {
				t.Errorf("%s hid %q and leaves %v", name, s.hidden, tree(t, root))
			}
		}
	}

	// The draft was only not locked yet, and its writer goes on as soon as the name is free.
	root, s := plant(t, map[string]string{abandoned + "/lock": ""}), new(server)
	writer := onServer(root, s)
	defer writer.lock.Close()
	s.afterHiding = func() {
		check(t, errors.Join(writer.lock.Lock(), os.WriteFile(writer.fresh(), []byte("in use"), 0o600)))
	}
	onServer(root, s).clearIfAbandoned()
	if got := tree(t, root); got[abandoned+"/new"] != "in use" || !writer.lockStands() {
		t.Errorf("a living writer's draft was cleared: %v", got)
	}
}

func TestReplaceToleratesOnlyNewcomersThatAreKept(t *testing.T) {
	for name, c := range map[string]struct {
		appear, keep []string
		vanish       string
		passes       bool
	}{
		"kept":             {appear: []string{"view", "views/1"}, keep: []string{"view", "views/1"}, passes: true},
		"not kept":         {appear: []string{"view", "notes"}, keep: []string{"view"}},
		"kept in part":     {appear: []string{"views/1", "views/2"}, keep: []string{"views/1"}},
		"one is rewritten": {appear: []string{"view", "index"}, keep: []string{"view"}},
		"one is removed":   {vanish: "index"},
	} {
		dir, earlier := filepath.Join(plant(t, map[string]string{"x/index": "old"}), "x"), time.Now().Add(-time.Hour)
		check(t, errors.Join(os.Chtimes(dir, earlier, earlier), os.Chtimes(filepath.Join(dir, "index"), earlier, earlier)))
		f, err := NewFolder(dir)
		check(t, err)
		for _, name := range c.appear {
			path := filepath.Join(dir, name)
			check(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte("theirs"), 0o600)))
		}
		if c.vanish != "" {
			check(t, os.Remove(filepath.Join(dir, c.vanish)))
		}
		for _, name := range c.keep {
			check(t, f.Keep(t.Context(), name))
		}
		want := tree(t, dir)
		if check(t, f.Write(t.Context(), "index", text("new"))); c.passes {
			want["index"] = "new"
		}
		err = f.Replace(t.Context())
		if f.Close(); (err == nil) != c.passes || !maps.Equal(tree(t, dir), want) {
			t.Errorf("%s: got %v and %v", name, err, tree(t, dir))
		}
	}
}
