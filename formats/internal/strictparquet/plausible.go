package strictparquet

import (
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// The checks in this file are for an owner's own files, of any writer and size. They
// keep a damaged length from making parquet-go allocate more than the machine has.

// Writers aim at pages of about 1 MB, so these are far above any honest one.
const (
	maxPageBytes  = 1 << 30
	maxPageValues = maxPageBytes / valueBytes
)

// PlausibleFooter reports whether the footer holds all that it claims to.
func PlausibleFooter(content *io.SectionReader) bool {
	footer, err := footerBytes(content, content.Size())
	s := skimmer{data: footer, items: uint64(len(footer))}
	return err == nil && s.value(thrift.STRUCT, 0)
}

// PlausiblePages reports whether each page of a column chunk lies inside it, and
// claims no more bytes or values than the chunk has or than a page may. It also reports
// whether they all hold delta-coded integers.
func PlausiblePages(content *io.SectionReader, chunk *format.ColumnMetaData) (plausible, onlyDeltas bool) {
	start, end, inside := extent(content, chunk)
	onlyDeltas = start < end && chunk.DictionaryPageOffset == 0
	plausible = inside && eachPage(content, start, end, func(header *format.PageHeader, from, to int64) bool {
		v1, v2 := &header.DataPageHeader.V, &header.DataPageHeaderV2.V
		onlyDeltas = onlyDeltas && (v1.Encoding == format.DeltaBinaryPacked || v2.Encoding == format.DeltaBinaryPacked)
		return uint32(header.UncompressedPageSize) <= maxPageBytes &&
			int64(max(v1.NumValues, v2.NumValues)) <= min(chunk.NumValues, maxPageValues) &&
			int64(header.DictionaryPageHeader.V.NumValues) <= 8*int64(header.UncompressedPageSize) && // a value takes a bit or more
			(chunk.Codec != format.Lz4Raw || soundLZ4(io.NewSectionReader(content, from, to-from), header))
	})
	return plausible, plausible && onlyDeltas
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
	_, ok := new(pageMeter).unpack(page[levels:], format.Lz4Raw, size-levels)
	return ok
}
