// Package strictparquet stands between Parquet files and parquet-go, which allocates by
// whatever lengths a file claims, so that a few hostile bytes can take gigabytes. It has
// one walk each over Thrift, a column's pages and delta-coded integers, and uses them
// at three levels of trust:
//
//   - A release comes from a stranger, in one narrow form: required columns, no
//     compression, no dictionaries, row groups of one size. [Open] reads it, and refuses
//     all else, so that little code is exposed.
//   - A table of results comes from a stranger, by any writer. [Bounded] unpacks every
//     page for a trial, before package pages reads it.
//   - An owner's events can be too large to unpack twice. [PlausibleFooter] and
//     [PlausiblePages] only look for damage, before package pages reads them.
//
// Errors complete a sentence that begins with the file's name.
package strictparquet

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go/format"
)

const (
	// GroupRows is the number of rows in every row group but the last.
	GroupRows = 1 << 17
	// StampKey is the only key of a file's metadata.
	StampKey = "tempohash"
	// Creator begins a file's created_by field.
	Creator = "tempohash"

	magic = "PAR1"
	// footerBytesPerChunk and itemsPerChunk are several times what parquet-go writes.
	footerBytesPerChunk = 1 << 10
	itemsPerChunk       = 16
	// chunkBytesPerRow is above the widest value, a pseudonym with its length.
	chunkBytesPerRow = 32
	// chunkSpareBytes is for the page header of a chunk with few rows.
	chunkSpareBytes = 1 << 10
)

var errFooter = errors.New("has no valid Parquet footer")

// A Column is what a file must have.
type Column struct {
	Name string
	Type format.Type
}

// A File is a Parquet file whose footer is as expected.
type File struct {
	content *io.SectionReader
	groups  []format.RowGroup
	buffer  []byte
}

// Open checks that a file has exactly these columns, rows and stamp.
func Open(content *io.SectionReader, columns []Column, rows int64, stamp string) (*File, error) {
	groups := (rows + GroupRows - 1) / GroupRows
	chunks := (groups + 2) * int64(len(columns)) // two groups' worth more, for the schema and the stamp
	meta, err := Footer(content, chunks*footerBytesPerChunk, chunks*itemsPerChunk)
	if err != nil {
		return nil, err
	}
	if !hasColumns(meta.Schema, columns) {
		return nil, errors.New("has other columns than the format allows")
	}
	if len(meta.KeyValueMetadata) != 1 || meta.KeyValueMetadata[0].Key != StampKey || !strings.HasPrefix(meta.CreatedBy, Creator) {
		return nil, errors.New("has other metadata than the format allows")
	}
	if meta.KeyValueMetadata[0].Value != stamp {
		return nil, errors.New("belongs to another release, or to another place in this one")
	}
	if meta.NumRows != rows || int64(len(meta.RowGroups)) != groups {
		return nil, errors.New("has another number of rows than the manifest says")
	}
	end := int64(len(magic))
	for i, group := range meta.RowGroups {
		if group.NumRows != min(GroupRows, rows-int64(i)*GroupRows) || len(group.Columns) != len(columns) {
			return nil, errors.New("has a row group of the wrong shape")
		}
		// Chunks follow one another, so no byte can be made to count twice.
		for j := range group.Columns {
			chunk := &group.Columns[j].MetaData
			if group.Columns[j].FilePath != "" || chunk.Codec != format.Uncompressed || chunk.Type != columns[j].Type ||
				chunk.NumValues != group.NumRows || len(chunk.KeyValueMetadata) != 0 || chunk.DataPageOffset != end ||
				chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > min(content.Size()-end, chunkSpareBytes+group.NumRows*chunkBytesPerRow) {
				return nil, errors.New("has a column that is compressed, misplaced or of an impossible size")
			}
			end += chunk.TotalCompressedSize
		}
	}
	return &File{content: content, groups: meta.RowGroups}, nil
}

// Footer decodes the footer of any Parquet file, if it has no more than this many
// bytes and list items.
func Footer(content *io.SectionReader, maxBytes, maxItems int64) (*format.FileMetaData, error) {
	footer, err := footerBytes(content, maxBytes)
	if err != nil {
		return nil, err
	}
	meta := new(format.FileMetaData)
	if rest, ok := decodeStruct(footer, maxItems, meta); !ok || len(rest) != 0 {
		return nil, errFooter
	}
	return meta, nil
}

// footerBytes finds the footer. A file begins with the magic word, and ends with the
// footer, its length in four bytes, and that word again.
func footerBytes(content *io.SectionReader, maxBytes int64) ([]byte, error) {
	var head [4]byte
	var tail [8]byte
	end := content.Size() - int64(len(tail))
	_, headErr := content.ReadAt(head[:], 0)
	if n, _ := content.ReadAt(tail[:], end); n < len(tail) || headErr != nil || string(head[:]) != magic || string(tail[4:]) != magic {
		return nil, errors.New("is not a Parquet file")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > min(maxBytes, end-int64(len(head))) {
		return nil, errFooter
	}
	footer := make([]byte, length)
	if _, err := content.ReadAt(footer, end-length); err != nil {
		return nil, errFooter
	}
	return footer, nil
}

func hasColumns(schema []format.SchemaElement, columns []Column) bool {
	if len(schema) != len(columns)+1 || int(schema[0].NumChildren.V) != len(columns) {
		return false
	}
	for i, want := range columns {
		got := &schema[i+1]
		if got.Name != want.Name || !got.Type.Valid || got.Type.V != want.Type || got.RepetitionType.V != format.Required || got.NumChildren.V != 0 {
			return false
		}
	}
	return true
}

// Groups returns the number of row groups.
func (f *File) Groups() int { return len(f.groups) }

// Rows returns the number of rows in a row group.
func (f *File) Rows(group int) int { return int(f.groups[group].NumRows) }
