package sizes

import (
	"bytes"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"golang.org/x/text/encoding/unicode"
)

var (
	table   = Table{{Name: "node", Text: []string{"a", "b, c"}}, {Name: "size", Numbers: []int{3, 1}}}
	records = [][]string{{"node", "size"}, {"a", "3"}, {"b, c", "1"}}
)

func bytesOf(t testing.TB, write func(io.Writer) error) []byte {
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// foreign is a table as data-frame libraries write it: optional, with a dictionary.
type foreign struct {
	Node string `parquet:"node,optional,dict"`
	Size int64  `parquet:"size,optional,plain"`
}

func foreignFile(t testing.TB, rows []foreign, codec compress.Codec, version int) []byte {
	return bytesOf(t, func(w io.Writer) error {
		return parquet.Write(w, rows, parquet.Compression(codec), parquet.DataPageVersion(version))
	})
}

func forms(t testing.TB) [][]byte {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("node\tsize\r\na\t3\r\nb, c\t1\r\n")
	all := [][]byte{
		bytesOf(t, table.WriteCSV), bytesOf(t, table.WriteParquet), []byte(wide),
		[]byte("\ufeffsep=;\r\nnode;size\r\n;\r\n a ;3\r\nb, c;1\r\n"), []byte("node,size\ra,3\r\"b, c\",1"),
	}
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd, &parquet.Gzip} {
		all = append(all, foreignFile(t, []foreign{{"a", 3}, {"b, c", 1}}, codec, 1+i%2))
	}
	return all
}

func TestEveryFormReadsTheSame(t *testing.T) {
	for i, data := range forms(t) {
		if got, err := ReadRecords(bytes.NewReader(data)); err != nil || !reflect.DeepEqual(got, records) {
			t.Errorf("form %d gives %q, %v", i, got, err)
		}
	}
}

func TestCSVRunsNoFormula(t *testing.T) {
	if got := string(bytesOf(t, Table{{Name: "node", Text: []string{"=1+1", "-5"}}}.WriteCSV)); got != "node\n'=1+1\n-5\n" {
		t.Errorf("got %q", got)
	}
}

func TestRaggedTablesAreRefused(t *testing.T) {
	for _, column := range []Column{{Name: "short", Numbers: []int{1}}, {Name: "both", Text: []string{}, Numbers: []int{1, 2}}} {
		if ragged := (Table{table[0], column}); ragged.WriteCSV(io.Discard) == nil || ragged.WriteParquet(io.Discard) == nil {
			t.Errorf("the column %s passes", column.Name)
		}
	}
}

func readFrugally(t *testing.T, data []byte) ([][]string, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := ReadRecords(bytes.NewReader(data))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 64<<20+1024*uint64(len(data)) {
		t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
	}
	return got, err
}

func TestOneLongValueInEveryRowIsRefused(t *testing.T) {
	rows := slices.Repeat([]foreign{{Node: strings.Repeat("x", 1<<15)}}, 1<<13)
	if _, err := readFrugally(t, foreignFile(t, rows, &parquet.Uncompressed, 2)); err == nil {
		t.Error("the table is read")
	}
}

func FuzzReadRecords(f *testing.F) {
	for _, data := range forms(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, err := readFrugally(t, data); err == nil && slices.ContainsFunc(got, func(record []string) bool { return len(record) == 0 }) {
			t.Error("a record has no cell")
		}
	})
}
