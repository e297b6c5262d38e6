package table

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/tempohash/tempohash/formats/internal/input"
)

// chunkSize keeps a chunk and its events in the L2 cache.
const chunkSize = 192 << 10

// ChunkPadding is the spare capacity of a chunk's text, so that a parser may
// load whole words at its end.
const ChunkPadding = 64

type buffer [chunkSize + 1 + ChunkPadding]byte

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// A Chunk is whole rows of text. Each line ends in LF or CRLF.
type Chunk struct {
	Text []byte
	// First is the number of its first line, and Lines how many it has.
	First, Lines int

	pooled *buffer
}

// Release lets the memory of Text be used again.
func (c Chunk) Release() {
	if c.pooled != nil {
		buffers.Put(c.pooled)
	}
}

// A Chunker cuts text into chunks that can be parsed in parallel.
type Chunker struct {
	// Dialect tells which quotes open a field. Without a delimiter, none does.
	Dialect

	reader io.Reader
	ready  func(time.Time) bool
	pooled *buffer
	data   []byte // read and not yet handed on
	mended int    // how much of data has its line ends mended
	limit  int    // how much to read before cutting
	line   int
	ended  bool
	stale  bool // the latest sample was not enough
}

// NewChunker returns a Chunker of r. ready is [input.File.Ready].
func NewChunker(r io.Reader, ready func(time.Time) bool) *Chunker {
	c := &Chunker{reader: r, ready: ready, line: 1}
	c.restart(nil)
	return c
}

// Close frees the buffer.
func (c *Chunker) Close() { Chunk{pooled: c.pooled}.Release() }

// Ended reports whether all input has been read.
func (c *Chunker) Ended() bool { return c.ended }

// restart moves rest into a new buffer.
func (c *Chunker) restart(rest []byte) {
	if c.limit = max(chunkSize, 2*len(rest)); c.limit == chunkSize {
		c.pooled = buffers.Get().(*buffer)
		c.data = c.pooled[:copy(c.pooled[:], rest)]
		return
	}
	c.limit = min(c.limit, MaxRow+chunkSize)
	c.pooled, c.data = nil, append(make([]byte, 0, c.limit+1+ChunkPadding), rest...)
}

// fill reads up to the limit. From a pipe it reads at least once if stale, and
// stops when a whole line has waited for patience.
func (c *Chunker) fill(patience time.Duration) error {
	var deadline time.Time
	for !c.ended && len(c.data) < c.limit {
		if c.ready != nil && !c.stale && deadline.IsZero() && bytes.IndexByte(c.data, '\n') >= 0 {
			deadline = time.Now().Add(patience)
		}
		if !deadline.IsZero() && !c.ready(deadline) {
			break
		}
		n, err := c.reader.Read(c.data[len(c.data):c.limit])
		c.data, c.stale = c.data[:len(c.data)+n], c.stale && n == 0
		if c.ended = err == io.EOF; err != nil && !c.ended {
			return err
		}
	}
	if c.ended && len(c.data) > 0 && c.data[len(c.data)-1] != '\n' {
		c.data = append(c.data, '\n')
	}
	c.mendLineEnds()
	return nil
}

// mendLineEnds turns a CR without an LF into an LF.
func (c *Chunker) mendLineEnds() {
	for last := len(c.data) - 1; c.mended < last; c.mended++ {
		i := bytes.IndexByte(c.data[c.mended:last], '\r')
		if i < 0 {
			c.mended = last
			return
		}
		if c.mended += i; c.data[c.mended+1] != '\n' {
			c.data[c.mended] = '\n'
		}
	}
}

// Sample returns the first lines, and keeps them for [Chunker.Next].
func (c *Chunker) Sample(patience time.Duration) ([]byte, error) {
	for {
		if err := c.fill(patience); err != nil {
			return nil, err
		}
		if lines := c.data[:bytes.LastIndexByte(c.data, '\n')+1]; len(lines) > 0 || c.ended {
			return lines, nil
		}
		if !c.Extend() {
			return nil, c.tooLong()
		}
	}
}

// Extend makes the next sample longer, and reports whether it can be.
func (c *Chunker) Extend() bool {
	if c.ended || len(c.data) > MaxRow {
		return false
	}
	if c.stale = true; len(c.data) >= c.limit {
		old := Chunk{pooled: c.pooled}
		c.restart(c.data)
		old.Release()
	}
	return true
}

// Skip leaves out the first bytes of the sample.
func (c *Chunker) Skip(size int) {
	c.line += bytes.Count(c.data[:size], []byte{'\n'})
	c.data, c.mended = c.data[:copy(c.data, c.data[size:])], max(0, c.mended-size)
}

// Pipe passes all text that Next has not yet returned through a filter.
func (c *Chunker) Pipe(filter func(io.Reader) io.Reader) {
	rest := c.reader
	if c.ended {
		rest = bytes.NewReader(nil)
	}
	c.reader = filter(io.MultiReader(bytes.NewReader(bytes.Clone(c.data)), rest))
	c.data, c.mended, c.ended = c.data[:0], 0, false
}

// Next returns the next chunk, or [io.EOF].
func (c *Chunker) Next() (Chunk, error) {
	splitter := Splitter{Dialect: c.Dialect}
	for {
		if err := c.fill(input.Patience); err != nil {
			return Chunk{}, err
		}
		size := len(c.data)
		switch {
		case size == 0:
			return Chunk{}, io.EOF
		case c.ended:
		default:
			size = splitter.WholeRows(c.data)
		}
		if size > 0 {
			text := c.data[:size]
			chunk := Chunk{Text: text, First: c.line, Lines: bytes.Count(text, []byte{'\n'}), pooled: c.pooled}
			c.line, c.mended = c.line+chunk.Lines, max(0, c.mended-size)
			c.restart(c.data[size:])
			return chunk, nil
		}
		if !c.Extend() {
			return Chunk{}, c.tooLong()
		}
	}
}

func (c *Chunker) tooLong() error {
	return fmt.Errorf("line %d is longer than %d MiB, which is the limit: look for a quote that is not closed, or missing line ends", c.line, MaxRow>>20)
}
