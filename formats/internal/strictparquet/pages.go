package strictparquet

import (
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
	left := int(chunk.NumValues)
	for len(data) > 0 {
		var header format.PageHeader
		rest, ok := decodeStruct(data, 0, &header)
		page, size := header.DataPageHeaderV2.V, int(header.CompressedPageSize)
		if !ok || header.Type != format.DataPageV2 || page.Encoding != encoding || size < 0 || size > len(rest) ||
			header.UncompressedPageSize != header.CompressedPageSize || page.NumValues < 1 || int(page.NumValues) > left ||
			page.NumNulls != 0 || page.DefinitionLevelsByteLength != 0 || page.RepetitionLevelsByteLength != 0 {
			return errPage
		}
		if crc32.ChecksumIEEE(rest[:size]) != uint32(header.CRC) {
			return errors.New("has a page that does not match its checksum")
		}
		if !visit(rest[:size], int(page.NumValues)) {
			return errPage
		}
		data, left = rest[size:], left-int(page.NumValues)
	}
	if left != 0 {
		return errPage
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
		if !soundDeltas(page, uint64(values), bits) {
			return false
		}
		decoded, err := decode(to[len(to):], page)
		to = append(to, decoded...) // in place, if the decoder used the room
		return err == nil && len(decoded) == values
	})
	return to, err
}

// soundDeltas checks a page's count and bit widths, which the decoder's assembly
// takes on trust.
func soundDeltas(page []byte, values uint64, bits byte) bool {
	const blockValues, miniBlocks, miniValues = 128, 4, 32
	s := skimmer{data: page}
	for _, want := range []uint64{blockValues, miniBlocks, values} {
		if got, ok := s.varint(); !ok || got != want {
			return false
		}
	}
	_, ok := s.varint()
	for left := int(values) - 1; ok && left > 0; {
		if _, ok = s.varint(); !ok || len(s.data) < miniBlocks {
			return false
		}
		widths, size := s.data[:miniBlocks], uint64(miniBlocks)
		for _, width := range widths {
			if left > 0 {
				ok, size, left = ok && width <= bits, size+uint64(width)*miniValues/8, left-miniValues
			}
		}
		ok = ok && s.take(size)
	}
	return ok && len(s.data) == 0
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
