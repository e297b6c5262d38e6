package input

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A gunzipper reads the members of a gzip file in turn, and passes over the zeros
// that tapes and block devices pad them with.
type gunzipper struct {
	packed *bufio.Reader
	member *gzip.Reader
}

func newGunzipper(r io.Reader) (*gunzipper, error) {
	g := &gunzipper{bufio.NewReaderSize(r, bufferBytes), new(gzip.Reader)}
	return g, g.next()
}

func (g *gunzipper) Read(p []byte) (int, error) {
	for {
		n, err := g.member.Read(p)
		switch {
		case !errors.Is(err, io.EOF):
			return n, err
		case n > 0: // the next call meets the end again, and only then waits for a pipe
			return n, nil
		}
		if err := g.next(); err != nil {
			return 0, err
		}
	}
}

// next starts a member, or returns [io.EOF].
func (g *gunzipper) next() error {
	for {
		start, err := g.packed.Peek(1)
		switch {
		case err != nil:
			return err
		case start[0] == 0x1f:
			err := g.member.Reset(g.packed)
			g.member.Multistream(false)
			return err
		case start[0] != 0:
			return trailing("gzip")
		}
		_, _ = g.packed.Discard(1) // the byte is in the buffer
	}
}
