package strictparquet

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// frugal fails if run allocates more than the widest row group needs.
func frugal(t *testing.T, run func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 16<<20 {
		t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
	}
}

type sample struct {
	S string `parquet:"s,plain"`
	A int32  `parquet:"a,delta"`
	B int64  `parquet:"b,delta"`
}

var sampleColumns = []Column{{"s", format.ByteArray}, {"a", format.Int32}, {"b", format.Int64}}

func sampleFile(count int) (rows []sample, file []byte) {
	for i := range count {
		// Wrapping products need every bit width.
		rows = append(rows, sample{"ab", int32(i * i * i), int64(i) << (i / 32 % 64)})
	}
	var out bytes.Buffer
	must(0, parquet.Write(&out, rows, parquet.MaxRowsPerRowGroup(GroupRows), parquet.CreatedBy(Creator, "1", ""), parquet.KeyValueMetadata(StampKey, "stamp")))
	return rows, out.Bytes()
}

func readSamples(data []byte, count int) (rows []sample, err error) {
	file, err := Open(section(data), sampleColumns, int64(count), "stamp")
	for group := 0; err == nil && group < file.Groups(); group++ {
		var s []string
		if err := file.Strings(group, 0, 2, func(text []byte) bool { s = append(s, string(text)); return true }); err != nil {
			return nil, err
		}
		a, err := file.Int32s(nil, group, 1)
		if err != nil {
			return nil, err
		}
		b, err := file.Int64s(nil, group, 2)
		if err != nil {
			return nil, err
		}
		for i := range file.Rows(group) {
			rows = append(rows, sample{s[i], a[i], b[i]})
		}
	}
	return rows, err
}

func TestReadsWhatParquetGoWrites(t *testing.T) {
	for _, count := range []int{0, 1, 2, 33, 129, 130, GroupRows, GroupRows + 1} {
		want, file := sampleFile(count)
		if got, err := readSamples(file, count); err != nil || !slices.Equal(got, want) {
			t.Errorf("%d rows come back as %d: %v", count, len(got), err)
		}
	}
}

func TestNoFlippedBitChangesAValue(t *testing.T) {
	want, file := sampleFile(40)
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		if got, err := readSamples(file, len(want)); err == nil && !slices.Equal(got, want) {
			t.Fatalf("bit %d changes the rows", bit)
		}
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzFile(f *testing.F) {
	want, file := sampleFile(40)
	f.Add(file)
	for _, footer := range []string{
		"\x29\xfc\xff\xff\xff\xff\x07\x00",       // a schema of 2³¹ elements
		"\x68\xff\xff\xff\xff\x07\x00",           // a string of 2 GB
		string(bytes.Repeat([]byte{0x1c}, 4000)), // structs in structs
	} {
		f.Add(append(binary.LittleEndian.AppendUint32([]byte(magic+footer), uint32(len(footer))), magic...))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		frugal(t, func() {
			if got, err := readSamples(file, len(want)); err == nil && !slices.Equal(got, want) {
				t.Error("other rows pass the checksums")
			}
		})
	})
}

func withHeader(header format.PageHeader, page []byte) []byte {
	header.CompressedPageSize, header.CRC = int32(len(page)), int32(crc32.ChecksumIEEE(page))
	return append(must(thrift.Marshal(new(thrift.CompactProtocol), &header)), page...)
}

func pageV2(encoding format.Encoding, values, size int) (header format.PageHeader) {
	header.Type, header.UncompressedPageSize, header.DataPageHeaderV2.Valid = format.DataPageV2, int32(size), true
	header.DataPageHeaderV2.V = format.DataPageHeaderV2{NumValues: int32(values), NumRows: int32(values), Encoding: encoding}
	return header
}

func groupOf(chunk []byte, values int, codec format.CompressionCodec) []format.RowGroup {
	meta := format.ColumnMetaData{NumValues: int64(values), TotalCompressedSize: int64(len(chunk)), Codec: codec}
	return []format.RowGroup{{NumRows: int64(values), Columns: []format.ColumnChunk{{MetaData: meta}}}}
}

// FuzzDeltas gives any page a fitting header and checksum, so that it reaches the decoders.
func FuzzDeltas(f *testing.F) {
	values := make([]int64, 200)
	for i := range values {
		values[i] = int64(i * i % 1000)
	}
	f.Add(must(parquet.DeltaBinaryPacked.EncodeInt64(nil, values)), uint16(200))
	f.Add([]byte("\x80\x01\x04\xff\xff\xff\xff\x07\x00"), uint16(1))      // 2³¹ values
	f.Add([]byte("\x80\x01\x04\x21\x00\x00\xff\x00\x00\x00"), uint16(33)) // 255 bits each
	f.Fuzz(func(t *testing.T, page []byte, count uint16) {
		chunk := withHeader(pageV2(format.DeltaBinaryPacked, int(count), len(page)), page)
		file := &File{content: section(chunk), groups: groupOf(chunk, int(count), format.Uncompressed)}
		frugal(t, func() {
			narrow, narrowErr := file.Int32s(nil, 0, 0)
			wide, wideErr := file.Int64s(nil, 0, 0)
			if narrowErr == nil && len(narrow) != int(count) || wideErr == nil && len(wide) != int(count) {
				t.Errorf("%d values come back as %d and %d", count, len(narrow), len(wide))
			}
		})
	})
}

func TestBoundedRefusesBombs(t *testing.T) {
	zeros := must(zstd.NewWriter(nil)).EncodeAll(make([]byte, 64<<20), nil)
	var offsets []uint32
	for i := range uint32(2001) {
		offsets = append(offsets, 1000*i)
	}
	repeats := must(parquet.DeltaByteArray.EncodeByteArray(nil, make([]byte, 2000*1000), offsets))
	run := func(count uint64) []byte { return append(binary.AppendUvarint([]byte{1}, count<<1), 0) }
	for name, c := range map[string]struct {
		header format.PageHeader
		page   []byte
		codec  format.CompressionCodec
	}{
		"harmless":            {pageV2(format.RLEDictionary, 5, 3), run(5), format.Uncompressed},
		"a long run":          {pageV2(format.RLEDictionary, 5, 7), run(math.MaxInt32), format.Uncompressed},
		"many values":         {pageV2(format.Plain, math.MaxInt32, 0), nil, format.Uncompressed},
		"an honest bomb":      {pageV2(format.Plain, 1, 64<<20), zeros, format.Zstd},
		"a bomb that lies":    {pageV2(format.Plain, 1, 8), zeros, format.Zstd},
		"a Snappy length":     {pageV2(format.Plain, 1, 8), binary.AppendUvarint(nil, 1<<31), format.Snappy},
		"an unchecked codec":  {pageV2(format.Plain, 1, 8), make([]byte, 8), format.LZO},
		"a Brotli bomb":       {pageV2(format.Plain, 1, 8), must(parquet.Brotli.Encode(nil, make([]byte, 2<<20))), format.Brotli},
		"damaged LZ4":         {pageV2(format.Plain, 1, 8), []byte{0x0f, 0xff, 0xff}, format.Lz4Raw},
		"many deltas":         {pageV2(format.DeltaBinaryPacked, 1, 9), []byte("\x80\x01\x04\xff\xff\xff\xff\x07\x00"), format.Uncompressed},
		"wide deltas":         {pageV2(format.DeltaBinaryPacked, 33, 10), []byte("\x80\x01\x04\x21\x00\x00\xff\x00\x00\x00"), format.Uncompressed},
		"many lengths":        {pageV2(format.DeltaLengthByteArray, 1, 9), []byte("\x80\x01\x04\xff\xff\xff\xff\x07\x00"), format.Uncompressed},
		"a long shared start": {pageV2(format.DeltaByteArray, 2000, len(repeats)), repeats, format.Uncompressed},
	} {
		chunk := withHeader(c.header, c.page)
		meta := &format.FileMetaData{Schema: make([]format.SchemaElement, 2), RowGroups: groupOf(chunk, 1, c.codec)}
		meta.Schema[0].NumChildren.V = 1
		frugal(t, func() {
			if got := Bounded(section(chunk), meta, 1<<20); got != (name == "harmless") {
				t.Errorf("%s: bounded is %v", name, got)
			}
		})
	}
}

func TestPlausiblePagesTriesLZ4(t *testing.T) {
	for want, page := range map[bool][]byte{true: must(parquet.Lz4Raw.Encode(nil, make([]byte, 800))), false: {0x0f, 0xff, 0xff}} {
		chunk := withHeader(pageV2(format.Plain, 100, 800), page)
		if got, _ := PlausiblePages(section(chunk), &groupOf(chunk, 100, format.Lz4Raw)[0].Columns[0].MetaData); got != want {
			t.Errorf("a page is plausible: %v, want %v", got, want)
		}
	}
}

func TestDecodeWithTextsFindsUnknownFieldsAndCountsThem(t *testing.T) {
	// A key and its value, a field 9 that Parquet does not have, the end, and a byte beyond.
	data := []byte("\x18\x01k\x18\x01v\x78\x06hidden\x00!")
	var entry format.KeyValue
	size, texts, ok := DecodeWithTexts(data, 3, &entry)
	if got := string(bytes.Join(texts, []byte(" "))); !ok || size != len(data)-1 || got != "k v hidden" || entry.Value != "v" {
		t.Errorf("%d bytes hold %q and %v: %v", size, got, entry, ok)
	}
	if _, _, ok := DecodeWithTexts(data, 2, &entry); ok {
		t.Error("three texts pass for two")
	}
}

func TestAReleaseMayNotCutOrPadItsDeltas(t *testing.T) {
	page := must(parquet.DeltaBinaryPacked.EncodeInt64(nil, []int64{1, 1000, 3}))
	got := []bool{soundDeltas(page, 3, 64), soundDeltas(page[:len(page)-1], 3, 64), soundDeltas(append(page, 0), 3, 64), soundDeltas(page, 4, 64), soundDeltas(page, 3, 8)}
	if !slices.Equal(got, []bool{true, false, false, false, false}) {
		t.Errorf("whole, cut, padded, miscounted and too wide are sound: %v", got)
	}
}
