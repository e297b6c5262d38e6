package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/tempohash/tempohash/formats/scratch"
)

// A Folder shows a release to release.OpenFS, which must read at offsets, where
// Beam's file systems only stream. So each open file is copied to a private scratch
// file, and the bytes that are hashed are the bytes that are parsed.
//
// The copy is made at the first read, and ends at the size that Stat gave. By then
// the release's reader has held that size against its limits and the manifest.
type Folder struct {
	ctx    context.Context // fs.FS has no place for one
	system filesystem.Interface
	root   string
	infos  sync.Map // by name, so that a file's size cannot change once it is checked
}

// OpenFolder returns the folder at root, which reads for as long as ctx lasts.
func OpenFolder(ctx context.Context, root string) (*Folder, error) {
	system, err := connect(ctx, root)
	if err != nil {
		return nil, err
	}
	return &Folder{ctx: ctx, system: system, root: strings.TrimRight(root, "/") + "/"}, nil
}

// Close ends the use of the file system.
func (f *Folder) Close() error { return f.system.Close() }

// Stat follows no link, so that the release's reader can refuse one.
func (f *Folder) Stat(name string) (fs.FileInfo, error) {
	known, ok := f.infos.Load(name)
	if !ok {
		info, err := f.stat(name)
		if err != nil {
			return nil, err
		}
		known, _ = f.infos.LoadOrStore(name, info)
	}
	return known.(fs.FileInfo), nil
}

func (f *Folder) stat(name string) (fs.FileInfo, error) {
	switch {
	case !fs.ValidPath(name):
		return nil, &fs.PathError{Op: "stat", Path: name, Err: fs.ErrInvalid}
	case IsLocal(f.root):
		return os.Lstat(f.root + name)
	case path.Ext(name) == "":
		// An object store has no folders to ask about. All files of a release have an extension.
		return objectInfo{name: name, mode: fs.ModeDir}, nil
	}
	size, err := f.system.Size(f.ctx, f.root+name)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", f.root+name, err)
	}
	return objectInfo{name: name, size: size}, nil
}

// Open returns a file that implements [io.ReaderAt].
func (f *Folder) Open(name string) (fs.File, error) {
	info, err := f.Stat(name)
	if err != nil {
		return nil, err
	}
	file := &stagedFile{folder: f, path: f.root + name, info: info}
	file.SectionReader = io.NewSectionReader(readerAt(file.readAt), 0, info.Size())
	return file, nil
}

type readerAt func([]byte, int64) (int, error)

func (read readerAt) ReadAt(p []byte, offset int64) (int, error) { return read(p, offset) }

type stagedFile struct {
	*io.SectionReader
	folder *Folder
	path   string
	info   fs.FileInfo

	once    sync.Once
	scratch *os.File
	err     error
}

func (s *stagedFile) readAt(p []byte, offset int64) (int, error) {
	s.once.Do(func() {
		if err := s.stage(); err != nil {
			s.err = fmt.Errorf("cannot copy %s to a scratch file: %w", s.path, err)
		}
	})
	if s.err != nil {
		return 0, s.err
	}
	return s.scratch.ReadAt(p, offset)
}

func (s *stagedFile) stage() error {
	ctx := s.folder.ctx
	source, err := s.folder.system.OpenRead(ctx, s.path)
	if err != nil {
		return err
	}
	defer source.Close()
	if s.scratch, err = scratch.File(); err != nil {
		return err
	}
	const block = 1 << 24
	for left := s.info.Size(); left > 0 && ctx.Err() == nil; left -= block {
		if _, err := io.CopyN(s.scratch, source, min(left, block)); errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (s *stagedFile) Stat() (fs.FileInfo, error) { return s.info, nil }

func (s *stagedFile) Close() error {
	s.once.Do(func() { s.err = fs.ErrClosed })
	if s.scratch == nil {
		return nil
	}
	return s.scratch.Close()
}

type objectInfo struct {
	name string
	size int64
	mode fs.FileMode
}

func (o objectInfo) Name() string       { return path.Base(o.name) }
func (o objectInfo) Size() int64        { return o.size }
func (o objectInfo) Mode() fs.FileMode  { return o.mode }
func (o objectInfo) IsDir() bool        { return o.mode.IsDir() }
func (o objectInfo) ModTime() time.Time { return time.Time{} }
func (o objectInfo) Sys() any           { return nil }
