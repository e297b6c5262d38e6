package input

import (
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// Limits on what one file may unpack to.
const (
	// Event files shrink by 3 to 30 times. A small one may do far better, and is harmless.
	freeExpansion = 128 << 20
	maxRatio      = 200
	// maxDepth stops an archive that holds itself.
	maxDepth = 8
	// maxMembers is above a file for each hour of a century.
	maxMembers = 1_000_000
	// maxWindow is memory that a zstd file can ask for. It is twice what `zstd --long` uses.
	maxWindow = 1 << 28
)

// bufferBytes is what a pipe holds on Linux, and makes a read's own cost small.
const bufferBytes = 1 << 16

// A packingError already says what is wrong, so outer layers pass it on.
type packingError struct{ error }

var errExpansion = packingError{fmt.Errorf(
	"it expands to more than %d MiB plus %d times its size, which is the limit: if you trust it, unpack it first",
	freeExpansion>>20, maxRatio)}

// damaged leaves out the decoder's own words, which may quote the data.
func damaged(format string, err error) error {
	_, explained := errors.AsType[packingError](err)
	_, system := errors.AsType[*fs.PathError](err)
	structure, _ := errors.AsType[bzip2.StructuralError](err)
	switch {
	case err == nil || explained || system || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return packingError{fmt.Errorf("it asks for a zstd window above %d MiB, which is the limit: unpack it, or pipe it through zstd -dc --long=31", maxWindow>>20)}
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return packingError{errors.New("it was compressed with a zstd dictionary: unpack it, or pipe it through zstd -dc -D DICTIONARY")}
	case errors.Is(err, zstd.ErrMagicMismatch) || strings.Contains(string(structure), "continuation"):
		return trailing(format)
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return packingError{fmt.Errorf("the %s archive is truncated: copy or download it again", format)}
	}
	return packingError{fmt.Errorf("the %s archive is damaged: copy or download it again", format)}
}

func trailing(format string) error {
	return packingError{fmt.Errorf("padding or other data follows the end of the %s archive: unpack it, and check that no events are missing", format)}
}

func (o *origin) room() int64 { return freeExpansion + maxRatio*max(o.size, o.consumed) }

// An unpacker holds a decoder to the limit on expansion, and explains its errors.
type unpacker struct {
	reader io.Reader
	origin *origin
	format string
	depth  int
}

func (u *unpacker) Read(p []byte) (int, error) {
	if err := u.origin.walker.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := u.reader.Read(p)
	expanded := &u.origin.expanded[u.depth]
	if *expanded += int64(n); *expanded > u.origin.room() {
		return 0, errExpansion
	}
	if err != io.EOF { //nolint:errorlint // a wrapped EOF is not the end of a stream
		err = damaged(u.format, err)
	}
	return n, err
}

// A counter counts the bytes that come from a disk or a pipe.
type counter struct {
	reader io.Reader
	origin *origin
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.reader.Read(p)
	c.origin.consumed += int64(n)
	c.origin.walker.done.Add(int64(n))
	return n, err
}

type counterAt struct {
	reader io.ReaderAt
	walker *Walker
}

func (c *counterAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.reader.ReadAt(p, offset)
	c.walker.done.Add(int64(n))
	return n, err
}

// A zeroCounter knows how many zero bytes the data read so far ends with.
type zeroCounter struct {
	reader io.Reader
	zeros  int
}

func (z *zeroCounter) Read(p []byte) (int, error) {
	n, err := z.reader.Read(p)
	end := n
	for end > 0 && p[end-1] == 0 {
		end--
	}
	if end > 0 {
		z.zeros = 0
	}
	z.zeros += n - end
	return n, err
}
