package inspect

import (
	"bytes"
	"encoding/binary"
	"io"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/tempohash/tempohash/formats/release"
)

// maxValues of one chunk are decoded. A release's have far fewer.
const maxValues = 1 << 22

// A column gathers the values of one chunk.
type column struct {
	*table
	meta    *format.ColumnMetaData
	allowed bool
	// levels counts the runs of levels that begin a page of the first version.
	levels int
	room   int32 // how many more values may be decoded

	values  []int64 // in an order-preserving form, for an allowed column
	foreign []byte  // the other values as text, one on each line
}

// chunk goes through the pages of a column chunk, and returns its values.
func (t *table) chunk(meta *format.ColumnMetaData, name string) []int64 {
	kind, known := t.columns[name]
	c := &column{table: t, meta: meta, allowed: known && kind == meta.Type, room: maxValues}
	for _, element := range t.meta.Schema[1:] {
		if slices.Contains(meta.PathInSchema, element.Name) && element.RepetitionType.V != format.Required {
			c.levels = max(c.levels, int(element.RepetitionType.V)) // 1 if optional, 2 if repeated
		}
	}
	from := meta.DataPageOffset
	if meta.DictionaryPageOffset > 0 {
		from = min(from, meta.DictionaryPageOffset)
	}
	data := section(t.content, from, meta.TotalCompressedSize)
	rest := data
	for len(rest) > 0 {
		var header format.PageHeader
		s, ok := decode(rest, &header)
		end := s.size + int(header.CompressedPageSize)
		if !ok || end < s.size || end > len(rest) {
			break
		}
		bounds := map[string]int{}
		t.allowBounds(bounds, &header.DataPageHeaderV2.V.Statistics, meta.Type)
		if c.allowed && !t.onlyAllowed(s, bounds) {
			t.fault(Metadata, "has metadata in a page header that the format does not allow")
		}
		if !c.page(&header, rest[s.size:end]) {
			t.fault(Damaged, "has a page that cannot be decoded")
		}
		rest = rest[end:]
	}
	if len(data) > 0 {
		t.parts = append(t.parts, stretch{from, int64(len(data) - len(rest))})
	}
	if len(c.foreign) > 0 && c.allowed {
		t.fault(Column, "has values in column "+strconv.Quote(name)+" that the format does not allow")
	}
	t.scanner.Foreign(c.foreign)
	return c.values
}

func (c *column) page(header *format.PageHeader, body []byte) (ok bool) {
	// The library's decoders trust their input.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { ok = recover() == nil && ok }()
	count, encoding, levels, size, codec := header.DataPageHeader.V.NumValues, header.DataPageHeader.V.Encoding, c.levels, header.UncompressedPageSize, c.meta.Codec
	switch v2 := header.DataPageHeaderV2.V; header.Type {
	case format.DictionaryPage:
		count, encoding, levels = header.DictionaryPageHeader.V.NumValues, format.Plain, 0
	case format.DataPageV2:
		skip := v2.DefinitionLevelsByteLength + v2.RepetitionLevelsByteLength
		count, encoding, levels, size, body = v2.NumValues, v2.Encoding, 0, size-skip, body[skip:]
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			codec = format.Uncompressed
		}
	}
	if count < 0 || count > c.room || size > maxPiece {
		return false
	}
	c.room -= count
	if codec != format.Uncompressed {
		body = decompress(codec, body, int(size))
		c.scanner.Any(body)
	}
	for range levels {
		body = body[4+binary.LittleEndian.Uint32(body):]
	}
	sorted := len(c.values)
	if ok = c.decode(encoding, body, count); header.Type == format.DictionaryPage {
		c.values = c.values[:sorted] // a dictionary says nothing of the rows' order
	}
	return ok
}

func decompress(codec format.CompressionCodec, data []byte, size int) (plain []byte) {
	switch codec {
	case format.Snappy:
		if claimed, _ := snappy.DecodedLen(data); claimed == size {
			plain, _ = snappy.Decode(nil, data)
		}
	case format.Lz4Raw:
		plain = make([]byte, size)
		n, _ := lz4.UncompressBlock(data, plain)
		plain = plain[:n]
	case format.Brotli:
		plain, _ = io.ReadAll(io.LimitReader(brotli.NewReader(bytes.NewReader(data)), int64(size)))
	default:
		plain, _ = inflate(data, int64(size))
	}
	return plain
}

func (c *column) decode(encoding format.Encoding, body []byte, count int32) bool {
	if encoding == format.DeltaBinaryPacked || encoding == format.DeltaLengthByteArray {
		// The third number of a delta page says how much the decoder will allocate.
		var claimed uint64
		header := bytes.NewReader(body)
		for range 3 {
			claimed, _ = binary.ReadUvarint(header)
		}
		if claimed > uint64(count) {
			return false
		}
	} else if encoding != format.Plain {
		return true // the dictionary page has the values, or the scan of the bytes must do
	}
	switch decoder := parquet.LookupEncoding(encoding); c.meta.Type {
	case format.Int32:
		values, err := decoder.DecodeInt32(nil, body)
		addIntegers(c, values, uint64(c.supernodes))
		return err == nil
	case format.Int64:
		values, err := decoder.DecodeInt64(nil, body)
		addIntegers(c, values, 1<<63)
		return err == nil
	case format.Double:
		values, err := decoder.DecodeDouble(nil, body)
		for _, value := range values {
			c.foreign = append(strconv.AppendFloat(c.foreign, value, 'f', -1, 64), '\n')
		}
		return err == nil
	case format.ByteArray:
		data, offsets, err := decoder.DecodeByteArray(nil, body, nil)
		for i := 1; i < len(offsets) && err == nil; i++ {
			c.addText(data[offsets[i-1]:offsets[i]])
		}
		return err == nil
	}
	c.scanner.Foreign(body)
	return true
}

func addIntegers[T int32 | int64](c *column, values []T, limit uint64) {
	c.values = slices.Grow(c.values, len(values))
	for _, value := range values {
		if c.values = append(c.values, int64(value)); !c.allowed || uint64(value) >= limit {
			c.foreign = append(strconv.AppendInt(c.foreign, int64(value), 10), '\n')
		}
	}
}

func (c *column) addText(text []byte) {
	p, ok := release.ParsePseudonym(string(text))
	if !ok || !c.allowed {
		c.foreign = append(append(c.foreign, text...), '\n')
		return
	}
	c.scanner.Pseudonym(uint64(p))
	c.values = append(c.values, int64(p^1<<63))
}
