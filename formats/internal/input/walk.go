// Package input finds the files inside folders, archives and compressed
// streams, by their content, and decodes text.
package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"
)

// A Kind is a format that holds a table.
type Kind uint8

// The kinds of [File].
const (
	Text Kind = iota
	Parquet
	Workbook
)

// A File is a table with its wrappings removed. It is valid during the visit.
type File struct {
	// Name is for messages. It has no control characters.
	Name string
	Kind Kind
	// Member is set if the file was found in a folder or an archive.
	Member bool
	// Reader gives the bytes of Text.
	Reader io.Reader
	// Ready, set for a pipe only, waits until more input has come or the
	// deadline has passed, and reports which.
	Ready func(deadline time.Time) bool
	// Whole gives the bytes of the other kinds.
	Whole *io.SectionReader
	// Room is the most bytes that a Workbook may expand to.
	Room int64
}

// A Walker visits the files under some paths.
type Walker struct {
	// Stdin is read for the path "-".
	Stdin io.Reader
	// Visit is given each file in turn.
	Visit func(*File) error
	// Skip is told of each member that is left out.
	Skip func(name string)
	// Warn, if set, is given warnings, each with its code.
	Warn func(code, text string)

	done, total atomic.Int64
	ctx         context.Context
}

// Progress returns the bytes read from disk and their total, which is zero if
// a pipe is among the paths. It may be called during a walk.
func (w *Walker) Progress() (done, total int64) {
	if done, total = w.done.Load(), w.total.Load(); total > 0 {
		done = min(done, total)
	}
	return done, total
}

// A source is a path to read.
type source struct {
	path         string
	size         int64
	pipe, member bool
}

// Walk visits paths in order, and a folder's files by name. It first checks
// that all of them exist.
func (w *Walker) Walk(ctx context.Context, paths []string) error {
	w.ctx = ctx
	var sources []source
	for _, path := range paths {
		found, err := w.list(path)
		if err != nil {
			return err
		}
		sources = append(sources, found...)
	}
	if err := w.checkTables(sources); err != nil {
		return err
	}
	total, known := int64(0), true
	for _, s := range sources {
		total, known = total+s.size, known && !s.pipe
	}
	if known {
		w.total.Store(total)
	}
	for _, s := range sources {
		if err := w.read(s); err != nil {
			return err
		}
	}
	return nil
}

func (w *Walker) list(path string) ([]source, error) {
	if path == "-" {
		return []source{{path: path, pipe: true}}, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, openError(path, err)
	}
	if !info.IsDir() {
		return []source{{path: path, size: info.Size(), pipe: !info.Mode().IsRegular()}}, nil
	}
	var found []source
	// The separator makes WalkDir enter a path that is a link to a folder.
	root := path + string(filepath.Separator)
	folder := path
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return openError(path, err)
		}
		if err := checkMarker(folder, filepath.Join(filepath.Base(filepath.Dir(path)), entry.Name())); err != nil {
			return err
		}
		switch {
		case path == root:
			return nil
		case entry.IsDir() && isHidden(entry.Name()):
			return filepath.SkipDir
		case entry.IsDir() || !w.wanted(entry.Name(), path):
			return w.ctx.Err()
		}
		info, err := os.Stat(path)
		if err != nil {
			return openError(path, err)
		}
		if info.Mode().IsRegular() {
			found = append(found, source{path: path, size: info.Size(), member: true})
		} else {
			w.Skip(printable(path))
		}
		return nil
	})
	return found, err
}

func (w *Walker) read(s source) error {
	o := &origin{walker: w}
	in := stream{name: printable(s.path), base: baseName(s.path), member: s.member}
	if s.pipe {
		open := func() (io.ReadCloser, error) { return os.Open(s.path) }
		if s.path == "-" {
			in.name, open = "standard input", func() (io.ReadCloser, error) { return io.NopCloser(w.Stdin), nil }
		}
		p := startPipe(w.ctx, open)
		in.reader, o.ready = &counter{p, o}, p.ready
		return o.open(in)
	}
	file, err := os.Open(s.path)
	if err != nil {
		return openError(s.path, err)
	}
	defer file.Close()
	before := w.done.Load()
	o.size = s.size
	in.reader, in.whole = &counter{file, o}, io.NewSectionReader(&counterAt{file, w}, 0, s.size)
	err = o.open(in)
	w.done.Store(before + s.size)
	return err
}

func (w *Walker) warn(code, text string) {
	if w.Warn != nil {
		w.Warn(code, text)
	}
}

func openError(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot open %s: %w", printable(path), err)
}
