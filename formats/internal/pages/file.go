// Package pages reads the flat columns of Parquet files from any writer, page by
// page. It leaves the decoding to parquet-go, once package strictparquet has checked the
// lengths. A release is not read here: it has one narrow form, and a reader that knows
// no other gives a hostile file far less code to attack.
package pages

import (
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// ErrDamaged stands for the library's errors and panics, which may quote values.
var ErrDamaged = errors.New("the Parquet file is damaged, or uses a feature that is not supported: copy it again, or export it as CSV")

var errTruncated = errors.New("the Parquet file is truncated: copy or download it again")

// Recover turns a panic of the library into [ErrDamaged]. Defer it.
func Recover(err *error) {
	if recover() != nil {
		*err = ErrDamaged
	}
}

// A File is an open Parquet file. It is safe for concurrent use.
type File struct {
	// Names has the name of each column, with dots in a nested one.
	Names []string
	// Groups has the number of rows in each row group.
	Groups []int64

	whole    *io.SectionReader
	meta     *format.FileMetaData
	groups   []parquet.RowGroup
	types    []valueType
	lists    []bool
	constant string                             // of a column that the file does not have
	wide     func() ([]parquet.RowGroup, error) // [File.widened], once
}

// Open reads the footer.
func Open(whole *io.SectionReader) (f *File, err error) {
	defer Recover(&err)
	var magic [4]byte
	if _, err := whole.ReadAt(magic[:], whole.Size()-4); err != nil || string(magic[:]) != "PAR1" {
		return nil, errTruncated
	}
	if !strictparquet.PlausibleFooter(whole) {
		return nil, ErrDamaged
	}
	file, err := open(whole, whole.Size())
	if err != nil {
		return nil, ErrDamaged
	}
	f = &File{whole: whole, meta: file.Metadata(), groups: file.RowGroups()}
	f.wide = sync.OnceValues(f.widened)
	f.addLeaves(file.Root())
	total := int64(0)
	for _, group := range f.groups {
		if group.NumRows() < 0 || len(group.ColumnChunks()) != len(f.Names) {
			return nil, ErrDamaged
		}
		f.Groups, total = append(f.Groups, group.NumRows()), total+group.NumRows()
	}
	if total != file.NumRows() {
		return nil, ErrDamaged
	}
	return f, nil
}

func open(content io.ReaderAt, size int64) (*parquet.File, error) {
	const bufferBytes = 1 << 16 // of each open column: far fewer reads than with the library's 4 KiB
	return parquet.OpenFile(content, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(bufferBytes))
}

func (f *File) addLeaves(parent *parquet.Column) {
	for _, column := range parent.Columns() {
		if !column.Leaf() {
			f.addLeaves(column)
			continue
		}
		f.Names = append(f.Names, nameOf(column))
		f.lists = append(f.lists, column.MaxRepetitionLevel() > 0)
		f.types = append(f.types, typeOf(column))
	}
}

// Usable reports whether a column can hold IDs or times. Lists of lists cannot.
func (f *File) Usable(column int) bool { return f.types[column].meaning != unusable }

// Sample returns up to limit of the first rows as text. A null is empty.
func (f *File) Sample(limit int) (rows [][]string, err error) {
	defer Recover(&err)
	for group, size := range f.Groups {
		first := len(rows)
		for range min(size, int64(limit-first)) {
			rows = append(rows, make([]string, len(f.Names)))
		}
		for column := range f.Names {
			if f.Usable(column) && len(rows) > first {
				if err := f.sampleColumn(group, column, rows[first:]); err != nil {
					return nil, err
				}
			}
		}
	}
	return rows, nil
}

// sampledList bounds the sample of a column of lists, which may be long vectors.
const sampledList = 1 << 18

func (f *File) sampleColumn(group, column int, rows [][]string) error {
	c := f.Cursor(group, column)
	defer c.Close()
	var text []byte
	size := 0
	for _, row := range rows {
		var err error
		text, err = c.AppendCell(text[:0])
		if size += len(text); c.listed && (err != nil || size > sampledList) {
			return nil // the column may not be needed
		} else if err != nil {
			return err
		}
		row[column] = strings.TrimSpace(string(text))
	}
	return nil
}
