package strictparquet

import (
	"io"

	"github.com/parquet-go/parquet-go/format"
)

// OnlyDeltas reports whether all pages of a column chunk hold delta-coded integers.
// The chunk must have passed [PlausiblePages].
func OnlyDeltas(content *io.SectionReader, chunk *format.ColumnMetaData) bool {
	at := chunk.DataPageOffset
	for end := at + chunk.TotalCompressedSize; at < end && chunk.DictionaryPageOffset == 0; {
		header, size := headerAt(content, at, end)
		if size == 0 || header.DataPageHeader.V.Encoding != format.DeltaBinaryPacked && header.DataPageHeaderV2.V.Encoding != format.DeltaBinaryPacked {
			return false
		}
		if at += size + int64(header.CompressedPageSize); at >= end {
			return true
		}
	}
	return false
}
