package strictparquet

import (
	"io"

	"github.com/parquet-go/parquet-go/format"
)

const (
	// firstHeaderBytes holds a page header that has no long statistics.
	firstHeaderBytes = 1 << 8
	// maxHeaderBytes allows for long strings among the statistics.
	maxHeaderBytes = 1 << 24
)

// extent returns where the pages of a column chunk lie, if that is inside the file.
func extent(file *io.SectionReader, chunk *format.ColumnMetaData) (start, end int64, ok bool) {
	start = chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	size := chunk.TotalCompressedSize
	return start, start + size, start >= 0 && size >= 0 && size <= file.Size()-start
}

// eachPage passes visit the header of each page from start to end, and where its body
// lies. It reports whether the pages fill just that stretch, and visit took them all.
// It reads no body.
func eachPage(content io.ReaderAt, start, end int64, visit func(header *format.PageHeader, from, to int64) bool) bool {
	for start < end {
		header, from, ok := headerAt(content, start, end)
		to := from + int64(header.CompressedPageSize)
		if !ok || to < from || to > end || !visit(&header, from, to) {
			return false
		}
		start = to
	}
	return true
}

// headerAt returns a page header, and where it ends. A header does not state its own
// length, so ever more bytes are tried.
func headerAt(content io.ReaderAt, at, end int64) (header format.PageHeader, after int64, ok bool) {
	for room := int64(firstHeaderBytes); room <= maxHeaderBytes; room *= 16 {
		data := make([]byte, min(room, end-at))
		if _, err := content.ReadAt(data, at); err != nil {
			break
		}
		if rest, ok := decodeStruct(data, 0, &header); ok {
			return header, at + int64(len(data)-len(rest)), true
		}
		if room >= end-at {
			break
		}
	}
	return header, 0, false
}
