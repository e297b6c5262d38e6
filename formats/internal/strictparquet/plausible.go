package strictparquet

import (
	"encoding/binary"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// The checks in this file are for an owner's own files, of any writer and size. They
// keep a damaged length from making parquet-go allocate more than the machine has.

const (
	maxPageBytes  = 1 << 30
	maxPageValues = 1 << 27
	// A page header can hold statistics, and so long strings.
	maxHeaderBytes = 1 << 24
)

// PlausibleFooter reports whether the footer holds all that it claims to.
func PlausibleFooter(content *io.SectionReader) bool {
	var tail [4]byte
	if _, err := content.ReadAt(tail[:], content.Size()-8); err != nil {
		return false
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > content.Size()-12 {
		return false
	}
	s := skimmer{data: make([]byte, length), items: uint64(length)}
	_, err := content.ReadAt(s.data, content.Size()-8-length)
	return err == nil && s.value(thrift.STRUCT, 0)
}

// PlausiblePages reports whether each page of a column chunk lies inside it, and
// claims no more bytes or values than the chunk has or than a page may.
func PlausiblePages(content *io.SectionReader, chunk *format.ColumnMetaData) bool {
	at := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		at = chunk.DictionaryPageOffset
	}
	if at < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > content.Size()-at {
		return false
	}
	for end := at + chunk.TotalCompressedSize; at < end; {
		header, size := headerAt(content, at, end)
		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues)
		if at += size + int64(header.CompressedPageSize); size == 0 || header.CompressedPageSize < 0 || at > end ||
			uint32(header.UncompressedPageSize) > maxPageBytes || int64(values) > min(chunk.NumValues, maxPageValues) ||
			int64(header.DictionaryPageHeader.V.NumValues) > 8*int64(header.UncompressedPageSize) {
			return false
		}
		if stored := int64(header.CompressedPageSize); chunk.Codec == format.Lz4Raw && !soundLZ4(io.NewSectionReader(content, at-stored, stored), &header) {
			return false
		}
	}
	return true
}

// soundLZ4 unpacks a page for a trial, since parquet-go takes damage in one for too small a buffer.
func soundLZ4(stored *io.SectionReader, header *format.PageHeader) bool {
	page, err := io.ReadAll(stored)
	v2 := header.DataPageHeaderV2.V
	if v2.IsCompressed.Valid && !v2.IsCompressed.V {
		return true
	}
	levels, size := int(v2.RepetitionLevelsByteLength)+int(v2.DefinitionLevelsByteLength), int(header.UncompressedPageSize)
	if err != nil || levels < 0 || levels > min(len(page), size) {
		return false
	}
	_, ok := new(pageWalker).unpack(page[levels:], format.Lz4Raw, size-levels)
	return ok
}

// headerAt returns a page header and its size, or zero if there is none.
func headerAt(content *io.SectionReader, at, end int64) (header format.PageHeader, size int64) {
	for room := int64(1 << 8); room <= maxHeaderBytes; room <<= 4 {
		data := make([]byte, min(room, end-at))
		if _, err := content.ReadAt(data, at); err != nil {
			break
		}
		if rest, ok := decodeStruct(data, 0, &header); ok {
			return header, int64(len(data) - len(rest))
		}
		if room >= end-at {
			break
		}
	}
	return header, 0
}
