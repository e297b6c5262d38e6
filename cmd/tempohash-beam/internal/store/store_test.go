package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
)

func init() {
	filesystem.Register("unusable", func(context.Context) filesystem.Interface { panic("no settings") })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openThenChange opens a file of five bytes, which then gets another content.
func openThenChange(t *testing.T, content string) fs.File {
	memfs.Write("memfs://release/events/a.parquet", []byte("first"))
	folder, err := OpenFolder(t.Context(), "memfs://release/")
	must(t, err)
	_, err = folder.Stat("events/a.parquet")
	must(t, err)
	memfs.Write("memfs://release/events/a.parquet", []byte(content))
	file, err := folder.Open("events/a.parquet")
	must(t, err)
	t.Cleanup(func() { file.Close() })
	return file
}

func TestACopyEndsAtTheCheckedSize(t *testing.T) {
	file := openThenChange(t, "grown far beyond")
	data, err := io.ReadAll(file)
	must(t, err)
	info, err := file.(*stagedFile).scratch.Stat()
	must(t, err)
	if string(data) != "grown" || info.Size() != 5 {
		t.Errorf("read %q from a copy of %d bytes", data, info.Size())
	}
}

func TestAShortFileIsAnError(t *testing.T) {
	if _, err := io.ReadAll(openThenChange(t, "cut")); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestWhatWasReadCannotChange(t *testing.T) {
	file := openThenChange(t, "check")
	_, err := io.ReadAll(file)
	must(t, err)
	memfs.Write("memfs://release/events/a.parquet", []byte("other"))
	tail := make([]byte, 3)
	if _, err := file.(io.ReaderAt).ReadAt(tail, 2); err != nil || string(tail) != "eck" {
		t.Errorf("got %q, %v", tail, err)
	}
}

func TestALocalLinkShowsAsOne(t *testing.T) {
	dir := t.TempDir()
	if err := os.Symlink(t.TempDir(), filepath.Join(dir, "events")); err != nil {
		t.Skip("cannot make a link:", err)
	}
	folder, err := OpenFolder(t.Context(), dir)
	must(t, err)
	if info, err := fs.Lstat(folder, "events"); err != nil || info.Mode()&fs.ModeSymlink == 0 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sizes.csv")
	must(t, os.WriteFile(path, []byte("old"), 0o666))
	err := Write(t.Context(), path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return io.ErrShortWrite
	})
	if data, _ := os.ReadFile(path); !errors.Is(err, io.ErrShortWrite) || string(data) != "old" {
		t.Errorf("got %v and %d bytes", err, len(data))
	}
}

func TestAFileSystemsPanicIsAnError(t *testing.T) {
	if _, err := OpenFolder(t.Context(), "unusable://release"); err == nil {
		t.Error("got no error")
	}
}
