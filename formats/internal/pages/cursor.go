package pages

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// A Cursor walks through one column of one row group. Its methods may panic on
// a damaged file: defer [Recover].
type Cursor struct {
	valueType
	pages parquet.Pages
	page  parquet.Page

	codec     format.CompressionCodec
	plausible bool // the pages' sizes
	listed    bool // a row has any number of values
	wide      bool // the pages give 64 bits for 32
	narrowed  []int32
	rounded   bool

	values  encoding.Values // of the page, or of its dictionary
	indexes []int32         // into the dictionary, if there is one
	levels  []byte          // of the rows ahead, if the page has nulls
	left    int             // rows ahead in the page
	next    int             // the next value of the page
	spare   []int64
}

// Cursor returns a cursor before the first row of a group.
func (f *File) Cursor(group, column int) *Cursor {
	if column == len(f.meta.RowGroups[group].Columns) {
		return &Cursor{valueType: f.types[column], plausible: true, pages: &constantPages{parquet.ValueOf(f.constant), f.Groups[group]}}
	}
	chunk, groups := &f.meta.RowGroups[group].Columns[column].MetaData, f.groups
	c := &Cursor{valueType: f.types[column], listed: f.lists[column], codec: chunk.Codec}
	var onlyDeltas bool
	if c.plausible, onlyDeltas = strictparquet.PlausiblePages(f.whole, chunk); onlyDeltas && c.kind == parquet.Int32 {
		wide, err := f.wide()
		if c.wide, c.plausible = true, err == nil; err == nil {
			groups = wide
		}
	}
	c.pages = groups[group].ColumnChunks()[column].Pages()
	return c
}

// Close frees the page.
func (c *Cursor) Close() {
	parquet.Release(c.page)
	c.pages.Close()
}

// Fill returns how many rows are ahead in the current page, after moving to the
// next page if none are.
func (c *Cursor) Fill() (int, error) {
	for c.left == 0 {
		if c.read() != nil {
			return 0, c.failure()
		}
	}
	return c.left, nil
}

// failure names what keeps a page from being read, if that is not damage.
func (c *Cursor) failure() error {
	if c.codec == format.LZO || c.codec == format.Lz4 {
		return errors.New("the Parquet file is compressed with LZO or Hadoop's LZ4, which are not read: save it with Snappy or zstd")
	}
	return ErrDamaged
}

// CheckEnd returns an error if rows are left.
func (c *Cursor) CheckEnd() error {
	for c.left == 0 {
		if err := c.read(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			break
		}
	}
	return ErrDamaged
}

func (c *Cursor) read() error {
	if !c.plausible {
		return ErrDamaged
	}
	page, err := c.pages.ReadPage()
	if err != nil {
		return err
	}
	parquet.Release(c.page)
	c.page, c.values, c.indexes, c.levels = page, page.Data(), nil, nil
	if c.wide {
		c.values = c.narrow(c.values)
	}
	c.left, c.next = int(page.NumValues()), 0
	if dictionary := page.Dictionary(); dictionary != nil {
		c.indexes = c.values.Int32()
		c.values = dictionary.Page().Data()
	}
	if page.NumNulls() > 0 {
		c.levels = page.DefinitionLevels()
	}
	return nil
}

// Next moves on by one row, and returns the index of its value unless it is null.
func (c *Cursor) Next() (value int, ok bool) {
	if c.left--; c.levels != nil {
		level := c.levels[0]
		if c.levels = c.levels[1:]; level != c.present {
			return 0, false
		}
	}
	value = c.next
	if c.next++; c.indexes != nil {
		value = int(c.indexes[value])
	}
	return value, true
}

// Integers returns the next n rows, without moving, if they are integers or
// timestamps without a null among them. They count in 1/[Cursor.PerUnit].
func (c *Cursor) Integers(n int) []int64 {
	if c.meaning != integer && c.meaning != timestamp || c.levels != nil || c.listed {
		return nil
	}
	if c.kind == parquet.Int64 && c.indexes == nil {
		return c.values.Int64()[c.next : c.next+n : len(c.values.Int64())]
	}
	if cap(c.spare) < n {
		c.spare = make([]int64, n)
	}
	if c.kind == parquet.Int64 {
		gather(c.spare[:n], c.values.Int64(), c.indexes, c.next)
	} else {
		gather(c.spare[:n], c.values.Int32(), c.indexes, c.next)
	}
	return c.spare[:n]
}

func gather[T int32 | int64](to []int64, values []T, indexes []int32, from int) {
	if indexes == nil {
		for i, value := range values[from : from+len(to) : len(values)] {
			to[i] = int64(value)
		}
		return
	}
	for i, index := range indexes[from : from+len(to) : len(indexes)] {
		to[i] = int64(values[index])
	}
}

// Skip moves past n rows that [Cursor.Integers] returned.
func (c *Cursor) Skip(n int) { c.left, c.next = c.left-n, c.next+n }

// PerUnit is 1 for integers, and the steps in a second for timestamps.
func (c *Cursor) PerUnit() int64 { return c.perUnit }
