// Package durable writes files and folders so that a crash or a full disk
// leaves the old content or the new, whole: write, sync, rename, sync the folder.
package durable

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

type observerKey struct{}

// Observe returns a context under which observer is called before each "write",
// "sync" and "rename" that this package makes, possibly from several
// goroutines. If it returns an error, the step fails with it. It serves to test
// that a caller survives a failing disk.
func Observe(ctx context.Context, observer func(step, path string) error) context.Context {
	return context.WithValue(ctx, observerKey{}, observer)
}

func before(ctx context.Context, step, path string) error {
	if observer, ok := ctx.Value(observerKey{}).(func(string, string) error); ok {
		return observer(step, path)
	}
	return nil
}

// Replace puts what write produces at path, over any file that is there. The new
// file gets no permission that the old one lacked.
func Replace(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error) error {
	// A rename over a link would cut it, and leave the real file stale. Unlike RealPath,
	// this leaves a link that leads nowhere, which place refuses.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return place(ctx, path, mode, write, os.Rename)
}

// Create is [Replace] for a file that must not exist yet. If it does, the error
// is [fs.ErrExist].
func Create(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error) error {
	return place(ctx, path, mode, write, renameNew)
}

func place(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error, rename func(from, to string) error) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file: choose another name", path)
	} else if err == nil {
		mode &= info.Mode().Perm()
	}
	path = RealPath(path)
	d, err := newDraft(path)
	if err != nil {
		return err
	}
	defer d.discard()
	if err := writeNew(ctx, d.fresh(), mode, write); err != nil {
		return cannotWrite(path, err)
	}
	if err := before(ctx, "rename", path); err != nil {
		return err
	}
	if err := rename(d.fresh(), path); err != nil {
		return err
	}
	return syncDir(ctx, filepath.Dir(path))
}

func cannotWrite(name string, err error) error {
	if errors.Is(err, syscall.ENOSPC) {
		return fmt.Errorf("cannot write %s: %w: make room, and run this again", name, syscall.ENOSPC)
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}

type observedFile struct {
	ctx  context.Context
	file *os.File
}

func (o observedFile) Write(data []byte) (int, error) {
	if err := before(o.ctx, "write", o.file.Name()); err != nil {
		return 0, err
	}
	if err := o.ctx.Err(); err != nil {
		return 0, err
	}
	return o.file.Write(data)
}

// bufferBytes makes the cost of a system call small beside that of its bytes.
const bufferBytes = 1 << 18

func writeNew(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer file.Close()
	buffer := bufio.NewWriterSize(observedFile{ctx, file}, bufferBytes)
	if err := write(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	if err := before(ctx, "sync", path); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

func syncDir(ctx context.Context, path string) error {
	if err := before(ctx, "sync", path); err != nil {
		return err
	}
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a folder
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	// Some network file systems cannot either.
	if err := dir.Sync(); err != nil && !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}
