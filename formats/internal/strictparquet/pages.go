package strictparquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

var errPage = errors.New("has a page that cannot be decoded")

// padding lets the vectorised decoders read past the last page in place.
const padding = 64

// pages passes each page of a column chunk to visit, with its number of values.
func (f *File) pages(group, column int, encoding format.Encoding, visit func(page []byte, values int) bool) (err error) {
	chunk := &f.groups[group].Columns[column].MetaData
	f.buffer = slices.Grow(f.buffer[:0], int(chunk.TotalCompressedSize)+padding)
	data := f.buffer[:chunk.TotalCompressedSize]
	if _, err := f.content.ReadAt(data, chunk.DataPageOffset); err != nil {
		return errors.New("cannot be read to its end")
	}
	defer func() {
		if recover() != nil {
			err = errPage
		}
	}()
	left, failure := int(chunk.NumValues), errPage
	sound := eachPage(bytes.NewReader(data), 0, int64(len(data)), func(header *format.PageHeader, from, to int64) bool {
		page := &header.DataPageHeaderV2.V
		if header.Type != format.DataPageV2 || page.Encoding != encoding ||
			header.UncompressedPageSize != header.CompressedPageSize || page.NumValues < 1 || int(page.NumValues) > left ||
			page.NumNulls != 0 || page.DefinitionLevelsByteLength != 0 || page.RepetitionLevelsByteLength != 0 {
			return false
		}
		if crc32.ChecksumIEEE(data[from:to]) != uint32(header.CRC) {
			failure = errors.New("has a page that does not match its checksum")
			return false
		}
		left -= int(page.NumValues)
		return visit(data[from:to], int(page.NumValues))
	})
	if !sound || left != 0 {
		return failure
	}
	return nil
}

// Int32s appends a row group's values in a delta-encoded column.
func (f *File) Int32s(to []int32, group, column int) ([]int32, error) {
	return deltas(f, to, group, column, 32, parquet.DeltaBinaryPacked.DecodeInt32)
}

// Int64s is [File.Int32s] for 64 bits.
func (f *File) Int64s(to []int64, group, column int) ([]int64, error) {
	return deltas(f, to, group, column, 64, parquet.DeltaBinaryPacked.DecodeInt64)
}

func deltas[T int32 | int64](f *File, to []T, group, column int, bits byte, decode func([]T, []byte) ([]T, error)) ([]T, error) {
	to = slices.Grow(to, int(f.groups[group].NumRows))
	err := f.pages(group, column, format.DeltaBinaryPacked, func(page []byte, values int) bool {
		if !soundDeltas(page, values, bits) {
			return false
		}
		decoded, err := decode(to[len(to):], page)
		to = append(to, decoded...) // in place, if the decoder used the room
		return err == nil && len(decoded) == values
	})
	return to, err
}

// soundDeltas reports whether a page holds just these values, in no more than these
// bits each, and in the blocks that parquet-go writes.
func soundDeltas(page []byte, values int, bits byte) bool {
	const blockValues, miniblocks = 128, 4
	run, ok := skimDeltas(page, int32(values))
	return ok && run.block == blockValues && run.miniblocks == miniblocks && run.values == uint64(values) &&
		run.widest <= bits && !run.short && len(run.rest) == 0
}

// Strings passes visit a row group's values in a plain column, which must all
// have this length. visit returns whether the value is valid.
func (f *File) Strings(group, column, length int, visit func([]byte) bool) error {
	return f.pages(group, column, format.Plain, func(page []byte, values int) bool {
		if len(page) != values*(4+length) {
			return false
		}
		for value := range slices.Chunk(page, 4+length) {
			if binary.LittleEndian.Uint32(value) != uint32(length) || !visit(value[4:]) {
				return false
			}
		}
		return true
	})
}
