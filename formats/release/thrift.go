package release

import "github.com/tempohash/tempohash/formats/internal/strictparquet"

// DecodeThrift decodes the Parquet footer, page header or index that data begins with,
// and is safe on hostile bytes. It serves an audit, which must account for all of a file.
//
// It returns the structure's length, and every string and byte array in it, of fields
// that into lacks too. It refuses more than maxItems of those and of list items.
func DecodeThrift(data []byte, maxItems int64, into any) (size int, texts [][]byte, ok bool) {
	return strictparquet.DecodeWithTexts(data, maxItems, into)
}
