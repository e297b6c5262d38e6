package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/tempohash/tempohash/formats/durable"
)

// siteVariable names the folder that bucket:// stands for.
const siteVariable = "TEMPOHASH_BEAM_TEST_SITE"

// Files at the top of the bucket that switch faults on. Those that fail once are
// removed by the process that they hit.
const (
	cutOneRead   = "cut-one-read"
	dropOneWrite = "drop-one-write"
	// awaitSecond holds each part back until two processes have computed one.
	awaitSecond = "await-second-worker"
)

func init() {
	filesystem.Register("bucket", func(context.Context) filesystem.Interface { return bucket(os.Getenv(siteVariable)) })
}

// A bucket acts like an object store that all processes share. It leaves a file
// worked-PID for each process that stores a part.
type bucket string

func (b bucket) path(name string) string {
	return filepath.Join(string(b), strings.TrimPrefix(name, "bucket://"))
}

func (bucket) Close() error { return nil }

func (bucket) List(context.Context, string) ([]string, error) { return nil, errors.ErrUnsupported }

func (b bucket) Remove(_ context.Context, name string) error { return os.Remove(b.path(name)) }

func (b bucket) Size(_ context.Context, name string) (int64, error) {
	info, err := os.Stat(b.path(name))
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (b bucket) OpenRead(_ context.Context, name string) (io.ReadCloser, error) {
	data, err := os.ReadFile(b.path(name))
	if strings.Contains(name, "hash=2") && os.Remove(b.path(cutOneRead)) == nil {
		data = data[:len(data)/2]
	}
	return io.NopCloser(bytes.NewReader(data)), err
}

func (b bucket) OpenWrite(ctx context.Context, name string) (io.WriteCloser, error) {
	if strings.HasSuffix(name, ".part") {
		if err := os.WriteFile(b.path("worked-"+strconv.Itoa(os.Getpid())), nil, 0o666); err != nil {
			return nil, err
		}
		for deadline := time.Now().Add(time.Minute); b.waiting() && ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if time.Now().After(deadline) {
				os.Remove(b.path(awaitSecond))
			}
		}
		if os.Remove(b.path(dropOneWrite)) == nil {
			return nil, errors.New("the upload was dropped")
		}
	}
	return &upload{ctx: ctx, path: b.path(name)}, nil
}

func (b bucket) waiting() bool {
	workers, _ := filepath.Glob(b.path("worked-*"))
	_, err := os.Stat(b.path(awaitSecond))
	return err == nil && len(workers) < 2
}

type upload struct {
	bytes.Buffer
	ctx  context.Context
	path string
}

func (u *upload) Close() error {
	if err := errors.Join(u.ctx.Err(), os.MkdirAll(filepath.Dir(u.path), 0o777)); err != nil {
		return err
	}
	return durable.Replace(u.ctx, u.path, 0o666, func(w io.Writer) error {
		_, err := u.WriteTo(w)
		return err
	})
}
