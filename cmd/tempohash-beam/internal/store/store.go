// Package store reads and writes files through Beam's file systems.
package store

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local" // paths with no scheme

	"github.com/tempohash/tempohash/formats/durable"
)

// IsLocal reports whether a path has no scheme.
func IsLocal(path string) bool { return strings.Index(path, "://") <= 0 }

// Absolute returns a path that means the same in a worker's own working folder.
func Absolute(path string) (string, error) {
	if IsLocal(path) {
		return filepath.Abs(path)
	}
	return path, nil
}

func connect(ctx context.Context, path string) (system filesystem.Interface, err error) {
	// Beam's cloud file systems panic if their settings are unusable.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot reach %s, so check the cloud's settings: %v", path, cause)
		}
	}()
	if system, err = filesystem.New(ctx, path); err != nil {
		return nil, fmt.Errorf("%s is on no known file system: give a local path, gs://... or s3://", path)
	}
	return system, nil
}

// Read calls read with the content of a file.
func Read(ctx context.Context, path string, read func(io.Reader) error) error {
	system, err := connect(ctx, path)
	if err != nil {
		return err
	}
	defer system.Close()
	file, err := system.OpenRead(ctx, path)
	if err != nil {
		return err
	}
	defer file.Close()
	return read(file)
}

// Write writes a file whole or not at all.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	if IsLocal(path) {
		// Beam's local file system writes in place.
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return durable.Replace(ctx, path, 0o666, write)
	}
	system, err := connect(ctx, path)
	if err != nil {
		return err
	}
	defer system.Close()
	// An object appears when it is closed, unless its context has ended.
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	file, err := system.OpenWrite(ctx, path)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	if err != nil {
		abandon()
		file.Close()
		return err
	}
	return file.Close()
}

// Remove removes one or more files of one file system.
func Remove(ctx context.Context, paths []string) error {
	system, err := connect(ctx, paths[0])
	if err != nil {
		return err
	}
	defer system.Close()
	remover, ok := system.(filesystem.Remover)
	if !ok {
		return errors.New("the file system cannot remove files")
	}
	for _, path := range paths {
		if err := remover.Remove(ctx, path); err != nil {
			return err
		}
	}
	return nil
}
