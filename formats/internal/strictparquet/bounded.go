package strictparquet

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
)

// valueBytes is what a decoder takes for one value, beside its text.
const valueBytes = 8

// Bounded reports whether parquet-go can read a table from any writer within about
// budget bytes. The table must be flat, its pages plain or dictionary-encoded, and
// its compression Snappy, gzip, Zstandard or none, as common tools write by default.
func Bounded(file []byte, meta *format.FileMetaData, budget int64) bool {
	if len(meta.Schema) < 2 || int(meta.Schema[0].NumChildren.V) != len(meta.Schema)-1 {
		return false
	}
	columns := meta.Schema[1:]
	for _, column := range columns {
		if column.NumChildren.V != 0 || column.RepetitionType.V == format.Repeated || column.TypeLength.V < 0 || column.TypeLength.V > 64 {
			return false
		}
	}
	unzstd, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return false
	}
	defer unzstd.Close()
	w := pageWalker{budget, unzstd}
	for _, group := range meta.RowGroups {
		if len(group.Columns) != len(columns) {
			return false
		}
		for i := range group.Columns {
			chunk := &group.Columns[i].MetaData
			start, size := chunk.DataPageOffset, chunk.TotalCompressedSize
			if chunk.DictionaryPageOffset != 0 {
				start = chunk.DictionaryPageOffset
			}
			if start < 0 || size < 0 || start > int64(len(file))-size ||
				!w.chunk(file[start:start+size], chunk.Codec, columns[i].RepetitionType.V == format.Optional) {
				return false
			}
		}
	}
	return true
}

type pageWalker struct {
	budget int64
	unzstd *zstd.Decoder
}

func (w *pageWalker) spend(bytes int64) bool {
	w.budget -= bytes
	return bytes >= 0 && w.budget >= 0
}

func (w *pageWalker) chunk(data []byte, codec format.CompressionCodec, optional bool) bool {
	if !w.spend(int64(len(data))) {
		return false
	}
	for len(data) > 0 {
		var header format.PageHeader
		rest, ok := decodeStruct(data, 0, &header)
		size := int(header.CompressedPageSize)
		if !ok || size < 0 || size > len(rest) || !w.spend(int64(header.UncompressedPageSize)) || !w.page(&header, rest[:size], codec, optional) {
			return false
		}
		data = rest[size:]
	}
	return true
}

func (w *pageWalker) page(header *format.PageHeader, page []byte, codec format.CompressionCodec, optional bool) (ok bool) {
	size := int(header.UncompressedPageSize)
	switch header.Type {
	case format.DictionaryPage:
		_, ok = w.unpack(page, codec, size)
		return ok && w.spend(valueBytes*int64(header.DictionaryPageHeader.V.NumValues))
	case format.DataPage:
		h := header.DataPageHeader.V
		if page, ok = w.unpack(page, codec, size); ok && optional {
			var levels []byte
			levels, page, ok = cutPrefixed(page)
			ok = ok && h.DefinitionLevelEncoding == format.RLE && w.runs(levels, 1)
		}
		return ok && w.values(page, h.Encoding, h.NumValues)
	case format.DataPageV2:
		h := header.DataPageHeaderV2.V
		levels := int(h.DefinitionLevelsByteLength)
		if h.RepetitionLevelsByteLength != 0 || levels < 0 || levels > min(size, len(page)) || !w.runs(page[:levels], 1) {
			return false
		}
		if h.IsCompressed.Valid && !h.IsCompressed.V {
			codec = format.Uncompressed
		}
		page, ok = w.unpack(page[levels:], codec, size-levels)
		return ok && w.values(page, h.Encoding, h.NumValues)
	default:
		return false
	}
}

// unpack stops at the size that the page claims, which parquet-go does not.
func (w *pageWalker) unpack(page []byte, codec format.CompressionCodec, size int) (plain []byte, ok bool) {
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
	default:
		return nil, false
	}
	return plain, len(page) == 0 || err == nil && len(plain) == size
}

func (w *pageWalker) values(data []byte, encoding format.Encoding, count int32) bool {
	switch {
	case !w.spend(valueBytes * int64(count)):
		return false
	case encoding == format.RLEDictionary || encoding == format.PlainDictionary: //nolint:staticcheck // older writers use it
		return len(data) == 0 || data[0] <= 32 && w.runs(data[1:], uint64(data[0]))
	case encoding == format.RLE: // booleans
		runs, _, ok := cutPrefixed(data)
		return ok && w.runs(runs, 1)
	default:
		return encoding == format.Plain
	}
}

func cutPrefixed(data []byte) (head, rest []byte, ok bool) {
	if len(data) < 4 || uint64(binary.LittleEndian.Uint32(data)) > uint64(len(data)-4) {
		return nil, nil, false
	}
	end := 4 + binary.LittleEndian.Uint32(data)
	return data[4:end], data[end:], true
}

// runs charges for run-length encoded values, of which six bytes can claim 2³¹.
func (w *pageWalker) runs(data []byte, width uint64) bool {
	for s := (skimmer{data: data}); len(s.data) > 0; {
		header, ok := s.varint()
		count, size := header>>1, (width+7)/8
		if header&1 == 1 {
			count, size = count*8, count*width
		}
		if !ok || header >= 1<<32 || header < 2 || !w.spend(valueBytes*int64(count)) {
			return false
		}
		s.take(min(size, uint64(len(s.data)))) // some writers cut the last run short
	}
	return true
}
