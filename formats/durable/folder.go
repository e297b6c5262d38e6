package durable

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// A Folder is a folder under construction. Nothing shows at its path before
// [Folder.Create] or [Folder.Replace].
type Folder struct {
	path  string
	draft *draft
	// found is what was at the path at the start, if anything.
	found fs.FileInfo
	// entries is what that held, by name.
	entries map[string]fs.FileInfo
	// kept has the names that were given to Keep.
	kept     sync.Map
	exchange func(a, b string) error
}

// NewFolder starts an empty folder that is to appear at path, and clears what a
// killed run left for that path. The caller must call [Folder.Close].
func NewFolder(path string) (*Folder, error) {
	path = RealPath(path)
	if err := checkMovable(path); err != nil {
		return nil, err
	}
	d, err := newDraft(path)
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(d.fresh(), 0o777); err != nil {
		d.discard()
		return nil, cannotWrite(path, err)
	}
	found, _ := os.Stat(path)
	os.SameFile(found, found) // Windows reads a file's identity only when first asked
	return &Folder{path: path, draft: d, found: found, entries: entriesOf(path), exchange: exchange}, nil
}

// checkMovable refuses, before any work, a folder whose place no other can take.
func checkMovable(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return nil
	}
	if here, err := os.Stat("."); err == nil && os.SameFile(info, here) || filepath.Base(path) == ".." {
		return fmt.Errorf("%s is the folder that you are in, which cannot be swapped for a finished one: name a folder inside it, or run this from outside", path)
	}
	if isMountPoint(path) {
		return fmt.Errorf("%s is a mount point, which cannot be swapped for a finished folder: name a folder inside it", path)
	}
	return nil
}

// Write adds a file under a slash-separated name. It is safe for concurrent use.
func (f *Folder) Write(ctx context.Context, name string, write func(io.Writer) error) error {
	path, err := f.prepare(name)
	if err != nil {
		return err
	}
	if err := writeNew(ctx, path, 0o666, write); err != nil {
		return cannotWrite(filepath.Join(f.path, name), err)
	}
	return nil
}

// Keep adds a file of the folder that is now at the path, unchanged.
func (f *Folder) Keep(ctx context.Context, name string) error {
	path, err := f.prepare(name)
	if err != nil {
		return err
	}
	f.kept.Store(name, true)
	source := filepath.Join(f.path, filepath.FromSlash(name))
	if os.Link(source, path) == nil {
		return nil
	}
	file, err := os.Open(source)
	if err != nil {
		return err
	}
	defer file.Close()
	return f.Write(ctx, name, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}

func (f *Folder) prepare(name string) (string, error) {
	if !filepath.IsLocal(name) {
		return "", fmt.Errorf("%q is not a name inside the folder", name)
	}
	path := filepath.Join(f.draft.fresh(), filepath.FromSlash(name))
	return path, os.MkdirAll(filepath.Dir(path), 0o777)
}

// Create makes the folder appear. It takes the place of an empty folder; if
// anything else is at the path, the error is [fs.ErrExist].
func (f *Folder) Create(ctx context.Context) error {
	return f.commit(ctx, func(from, to string) error {
		if info, err := os.Lstat(to); err == nil && info.IsDir() {
			os.Remove(to) // succeeds only if it is empty
		}
		return renameNew(from, to)
	})
}

// Replace swaps the folder for the one at its path. It fails if that is no longer
// the one that [NewFolder] found, so that no other writer's work is lost. Files that
// were given to [Folder.Keep] may have appeared there since.
func (f *Folder) Replace(ctx context.Context) error {
	return f.commit(ctx, func(from, to string) error {
		// Where a folder can be locked, no one gets between the look and the swap.
		parent := flock.New(filepath.Dir(to), flock.SetFlag(os.O_RDONLY))
		// A swap holds the lock for a moment. Who holds it longer is another program.
		const longestWait = 5 * time.Second
		patience, cancel := context.WithTimeout(ctx, longestWait)
		_, _ = parent.TryLockContext(patience, time.Millisecond)
		cancel()
		defer parent.Close()
		if f.overtaken() {
			return fmt.Errorf("%s was changed by something else meanwhile, and is left as that made it: run this again", to)
		}
		if f.exchange(from, to) == nil {
			return nil
		}
		// Without an atomic exchange, Close or the next Tidy undoes a half swap.
		if err := os.Rename(to, f.draft.old()); err != nil {
			return err
		}
		if err := before(ctx, "rename", to); err != nil {
			return err
		}
		return os.Rename(from, to)
	})
}

func (f *Folder) commit(ctx context.Context, rename func(from, to string) error) error {
	if f.found != nil && f.found.IsDir() {
		// Some file systems have no modes, and then there is none to keep.
		_ = os.Chmod(f.draft.fresh(), f.found.Mode())
	}
	err := filepath.WalkDir(f.draft.fresh(), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return syncDir(ctx, path)
	})
	if err := errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	if err := before(ctx, "rename", f.path); err != nil {
		return err
	}
	if err := rename(f.draft.fresh(), f.path); err != nil {
		return err
	}
	return syncDir(ctx, filepath.Dir(f.path))
}

// Close removes whatever has not been made to appear.
func (f *Folder) Close() { f.draft.discard() }
