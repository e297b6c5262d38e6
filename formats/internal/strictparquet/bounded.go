package strictparquet

import (
	"bytes"
	"compress/gzip"
	"io"
	"math/bits"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

const (
	// valueBytes is what a decoder takes for one value, beside its text.
	valueBytes = 8
	// maxNesting is far above any table's lists and structures.
	maxNesting = 32
)

// Bounded reports whether parquet-go can read a table from any writer within about
// budget bytes.
func Bounded(file *io.SectionReader, meta *format.FileMetaData, budget int64) bool {
	unzstd, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return false
	}
	defer unzstd.Close()
	w := pageMeter{budget: budget, unzstd: unzstd}
	if len(meta.Schema) < 2 {
		return false
	}
	if rest, ok := w.addLeaves(meta.Schema[1:], meta.Schema[0].NumChildren.V, leaf{}); !ok || len(rest) > 0 {
		return false
	}
	for _, group := range meta.RowGroups {
		if len(group.Columns) != len(w.leaves) {
			return false
		}
		for i := range group.Columns {
			chunk := &group.Columns[i].MetaData
			start, end, inside := extent(file, chunk)
			// parquet-go unpacks all of a column as its first chunk is packed.
			if !inside || !w.spend(end-start) || chunk.Codec != meta.RowGroups[0].Columns[i].MetaData.Codec {
				return false
			}
			data := make([]byte, end-start)
			if n, _ := file.ReadAt(data, start); n < len(data) || !w.chunk(data, chunk.Codec, w.leaves[i]) {
				return false
			}
		}
	}
	return true
}

// A leaf is a column, as far as its pages' layout depends on it.
type leaf struct {
	repetitions, definitions uint // the highest levels
	depth, pathBytes         int
	kind                     format.Type
	length                   int64 // of a value, if that is fixed
}

// A pageMeter counts down the memory that parquet-go would take.
type pageMeter struct {
	budget int64
	unzstd *zstd.Decoder
	leaves []leaf
	// What the pages of the current chunk have had.
	wideDeltas, otherPages bool
}

func (w *pageMeter) spend(bytes int64) bool {
	w.budget -= bytes
	return bytes >= 0 && w.budget >= 0
}

// addLeaves takes one parent's children from the start of schema.
func (w *pageMeter) addLeaves(schema []format.SchemaElement, children int32, parent leaf) (rest []format.SchemaElement, ok bool) {
	for range children {
		if len(schema) == 0 || parent.depth == maxNesting {
			return nil, false
		}
		element, l := &schema[0], parent
		l.depth, l.pathBytes, l.kind = l.depth+1, l.pathBytes+len(element.Name), element.Type.V
		if element.RepetitionType.V == format.Repeated {
			l.repetitions++
		}
		if element.RepetitionType.V != format.Required {
			l.definitions++
		}
		if l.kind == format.FixedLenByteArray {
			l.length = int64(element.TypeLength.V)
		}
		if schema, ok = schema[1:], w.spend(int64(l.pathBytes)) && l.length >= 0 && uint32(element.RepetitionType.V) <= uint32(format.Repeated); !ok {
			return nil, false
		}
		if element.NumChildren.V == 0 {
			w.leaves = append(w.leaves, l)
		} else if schema, ok = w.addLeaves(schema, element.NumChildren.V, l); !ok {
			return nil, false
		}
	}
	return schema, children > 0
}

func (w *pageMeter) chunk(data []byte, codec format.CompressionCodec, column leaf) bool {
	w.wideDeltas, w.otherPages = false, false
	ok := eachPage(bytes.NewReader(data), 0, int64(len(data)), func(header *format.PageHeader, from, to int64) bool {
		return w.spend(int64(header.UncompressedPageSize)) && w.page(header, data[from:to], codec, column)
	})
	// Differences that are wider than their type are read right only in a chunk of nothing else.
	return ok && (!w.wideDeltas || !w.otherPages)
}

func (w *pageMeter) page(header *format.PageHeader, page []byte, codec format.CompressionCodec, column leaf) (ok bool) {
	size, highest := int(header.UncompressedPageSize), [2]uint{column.repetitions, column.definitions}
	switch header.Type {
	case format.DictionaryPage:
		h := header.DictionaryPageHeader.V
		page, ok = w.unpack(page, codec, size)
		return ok && (h.Encoding == format.Plain || h.Encoding == format.PlainDictionary) && w.values(page, format.Plain, h.NumValues, column) //nolint:staticcheck // older writers use it
	case format.DataPage:
		h := header.DataPageHeader.V
		page, ok = w.unpack(page, codec, size)
		for i, encoding := range [2]format.Encoding{h.RepetitionLevelEncoding, h.DefinitionLevelEncoding} {
			if ok && highest[i] > 0 {
				var levels []byte
				levels, page, ok = cutPrefixed(page)
				ok = ok && encoding == format.RLE && w.runs(levels, uint64(bits.Len(highest[i])))
			}
		}
		return ok && w.values(page, h.Encoding, h.NumValues, column)
	case format.DataPageV2:
		h := header.DataPageHeaderV2.V
		for i, length := range [2]int{int(h.RepetitionLevelsByteLength), int(h.DefinitionLevelsByteLength)} {
			if length < 0 || length > min(size, len(page)) || highest[i] > 0 && !w.runs(page[:length], uint64(bits.Len(highest[i]))) {
				return false
			}
			page, size = page[length:], size-length
		}
		if h.IsCompressed.Valid && !h.IsCompressed.V {
			codec = format.Uncompressed
		}
		page, ok = w.unpack(page, codec, size)
		return ok && h.NumNulls >= 0 && w.values(page, h.Encoding, h.NumValues, column)
	default:
		return false
	}
}

// unpack stops at the size that the page claims, which parquet-go does not.
func (w *pageMeter) unpack(page []byte, codec format.CompressionCodec, size int) (plain []byte, ok bool) {
	var err error
	switch codec {
	case format.Uncompressed:
		plain = page
	case format.Snappy:
		if claimed, _ := snappy.DecodedLen(page); claimed != size {
			return nil, false
		}
		plain, err = snappy.Decode(nil, page)
	case format.Zstd:
		plain, err = w.unzstd.DecodeAll(page, make([]byte, 0, size))
	case format.Gzip:
		var in io.Reader
		if in, err = gzip.NewReader(bytes.NewReader(page)); err == nil {
			plain, err = io.ReadAll(io.LimitReader(in, int64(size)+1))
		}
	case format.Brotli:
		plain, err = io.ReadAll(io.LimitReader(brotli.NewReader(bytes.NewReader(page)), int64(size)+1))
	case format.Lz4Raw: // on an error, parquet-go doubles its buffer without end
		plain = make([]byte, size)
		var n int
		n, err = lz4.UncompressBlock(page, plain)
		plain = plain[:max(n, 0)]
	default:
		return nil, false
	}
	return plain, len(page) == 0 || err == nil && len(plain) == size
}
