package durable

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A Folder is a folder under construction. Nothing shows at its path before
// [Folder.Create] or [Folder.Replace].
type Folder struct {
	path, draft string
	discard     func()
}

// NewFolder starts an empty folder that is to appear at path, and clears what a
// killed run left for that path. The caller must call [Folder.Close].
func NewFolder(path string) (*Folder, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	draft, discard, err := newDraft(path)
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(draft, 0o777); err != nil {
		discard()
		return nil, err
	}
	return &Folder{path, draft, discard}, nil
}

// Write adds a file under a slash-separated name. It is safe for concurrent use.
func (f *Folder) Write(ctx context.Context, name string, write func(io.Writer) error) error {
	path, err := f.prepare(name)
	if err != nil {
		return err
	}
	if err := writeNew(ctx, path, 0o666, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

// Keep adds a file of the folder that is now at the path, unchanged.
func (f *Folder) Keep(ctx context.Context, name string) error {
	path, err := f.prepare(name)
	if err != nil {
		return err
	}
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
	path := filepath.Join(f.draft, filepath.FromSlash(name))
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

// Replace swaps the folder for the one at its path.
func (f *Folder) Replace(ctx context.Context) error {
	if info, err := os.Stat(f.path); err == nil {
		if err := os.Chmod(f.draft, info.Mode().Perm()); err != nil {
			return err
		}
	}
	return f.commit(ctx, func(from, to string) error {
		if exchange(from, to) == nil {
			return nil
		}
		// Without an atomic exchange, Close or the next NewFolder undoes a half swap.
		if err := os.Rename(to, filepath.Join(filepath.Dir(from), "old")); err != nil {
			return err
		}
		return os.Rename(from, to)
	})
}

func (f *Folder) commit(ctx context.Context, rename func(from, to string) error) error {
	err := filepath.WalkDir(f.draft, func(path string, entry fs.DirEntry, err error) error {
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
	if err := rename(f.draft, f.path); err != nil {
		return err
	}
	return syncDir(ctx, filepath.Dir(f.path))
}

// Close removes whatever has not been made to appear.
func (f *Folder) Close() { f.discard() }
