// Package output writes the files that a user names, and checks their names before any work.
package output

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"os"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/sizes"
)

// The modes of output files. Those that hold real IDs are private.
const (
	Private fs.FileMode = 0o600
	Public  fs.FileMode = 0o666
)

// pipeBuffer is what a pipe holds on Linux, so that one write can fill it.
const pipeBuffer = 1 << 16

// Write writes a file whole or not at all. "-" is stdout.
func Write(ctx context.Context, c *console.Console, path string, mode fs.FileMode, write func(io.Writer) error) error {
	stream := c.Stdout
	if info, err := os.Stat(path); path != "-" && (err != nil || info.Mode().IsRegular() || info.IsDir()) {
		return durable.Replace(ctx, path, mode, write)
	} else if path != "-" {
		// A pipe or a device cannot be replaced, only written to.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer file.Close()
		stream = file
	}
	c.ClearProgress()
	buffer := bufio.NewWriterSize(stream, pipeBuffer)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// WriteTable writes CSV, or Parquet by extension.
func WriteTable(ctx context.Context, c *console.Console, path string, mode fs.FileMode, table sizes.Table) error {
	return Write(ctx, c, path, mode, cli.TableWriter(path, table))
}
