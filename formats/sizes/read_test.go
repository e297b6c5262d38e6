package sizes

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/xuri/excelize/v2"
)

const ann, bob = "p00000000000000a1", "p00000000000000b2"

func expect(t *testing.T, name string, data []byte, options ReadOptions, want ...[]string) {
	t.Helper()
	options.Stdin = bytes.NewReader(data)
	if got, err := Read(t.Context(), "-", options); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s gives %v and\n%q, want\n%q", name, err, got, want)
	}
}

func gzipped(t testing.TB, text string) []byte {
	return bytesOf(t, func(w io.Writer) error {
		out := gzip.NewWriter(w)
		_, err := io.WriteString(out, text)
		return errors.Join(err, out.Close())
	})
}

func TestTextKeepsEveryCell(t *testing.T) {
	for text, want := range map[string][][]string{
		"":                         nil,
		"node\n" + ann:             {{"node"}, {ann}},
		"best node\nthe first one": {{"best node"}, {"the first one"}},
		"# of ties,node,note\n% 5," + ann + ",\n#2,,\n":        {{"# of ties", "node", "note"}, {"% 5", ann, ""}, {"#2", "", ""}},
		"node,tags\n" + ann + ",a;b;c;d|e|f\n":                 {{"node", "tags"}, {ann, "a;b;c;d|e|f"}},
		"node,note\n" + ann + ",seen 2 times\n":                {{"node", "note"}, {ann, "seen 2 times"}},
		"Sizes, 2024\nnode;mean\na;1,5\nb;2\n":                 {{"Sizes, 2024"}, {"node", "mean"}, {"a", "1,5"}, {"b", "2"}},
		"node\tvia\r\n" + ann + "\t\r\n":                       {{"node", "via"}, {ann, ""}},
		"\"node\" \"size\"\n\"" + ann + "\" 3\n":               {{"node", "size"}, {ann, "3"}},
		"a,b\r\n\"x\r\n\"\"y\"\",\",5\" disk\r\n":              {{"a", "b"}, {"x\n\"y\",", "5\" disk"}},
		"a,b\nK\xf6ln,1\n":                                     {{"a", "b"}, {"Köln", "1"}},
		`{"a":"=é","b":1.50}` + "\n" + `{"c":[1,{}],"a":null}`: {{"a", "b", "c"}, {"=é", "1.50", ""}, {"", "", "[1,{}]"}},
		"[\n {\"a\": true,\n \"b\": 12345678901234567890}\n]":  {{"a", "b"}, {"true", "12345678901234567890"}},
	} {
		expect(t, text, []byte(text), ReadOptions{}, want...)
		expect(t, "gzip of "+text, gzipped(t, text), ReadOptions{}, want...)
	}
	cyrillic, warnings := []byte("\xcc\xe8\xf0,1\n"), 0
	warn := func(_, _ string) { warnings++ }
	expect(t, "a stated encoding", cyrillic, ReadOptions{Encoding: "windows-1251", Warn: warn}, []string{"Мир", "1"})
	if expect(t, "an unknown one", cyrillic, ReadOptions{Warn: warn}, []string{"\xcc\xe8\xf0", "1"}); warnings != 1 {
		t.Errorf("%d warnings", warnings)
	}
}

type typed struct {
	Node   string    `parquet:"node,delta"`
	Price  int64     `parquet:"price,decimal(2:10)"`
	Wide   [16]byte  `parquet:"wide,decimal(3:38)"`
	Run    uuid.UUID `parquet:"run,uuid"`
	Day    int32     `parquet:"day,date"`
	At     time.Time `parquet:"at,timestamp(millisecond)"`
	Local  int64     `parquet:"local,timestamp(microsecond:local)"`
	Count  uint64    `parquet:"count,delta"`
	Rank   int32     `parquet:"rank,delta"`
	Share  float64   `parquet:"share,split"`
	Single float32   `parquet:"single"`
	Hub    *bool     `parquet:"hub,optional"`
	Raw    []byte    `parquet:"raw"`
	Extra  string    `parquet:"extra,json"`
	Place  struct {
		Name *string `parquet:"name,optional,dict"`
	} `parquet:"place"`
	Tags []string       `parquet:"tags,list"`
	Grid [][]int32      `parquet:"grid,list"`
	Map  map[string]int `parquet:"map"`
}

func typedFile(t testing.TB, options ...parquet.WriterOption) []byte {
	rows := []typed{
		{
			Node: ann, Price: -1250, Wide: [16]byte{14: 1, 15: 2}, Run: uuid.UUID{0: 0xab, 15: 1}, Day: 19753, At: time.UnixMilli(1706693400250), Local: 1706693400e6,
			Count: math.MaxUint64, Rank: -7, Share: 0.1234567890123, Single: 0.1, Hub: new(false), Raw: []byte{0, 255}, Extra: "{}",
			Tags: []string{"7", `b,"`}, Grid: [][]int32{{1, 2}, {}, {3}}, Map: map[string]int{"k": 1},
		},
		{Node: bob, At: time.Unix(0, 0), Share: -1e-300, Single: float32(math.NaN()), Raw: []byte("two\nlines"), Extra: "[]"},
		{Node: bob, At: time.Unix(0, 0), Hub: new(true), Extra: "1", Tags: []string{"z"}},
	}
	rows[0].Place.Name = new(" 007")
	return bytesOf(t, func(w io.Writer) error { return parquet.Write(w, rows, options...) })
}

func TestParquetColumnsKeepTheirMeaning(t *testing.T) {
	const none, epoch = "00000000-0000-0000-0000-000000000000", "1970-01-01T00:00:00"
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd, &parquet.Gzip, &parquet.Brotli, &parquet.Lz4Raw} {
		for version := 1; version <= 2; version++ {
			data := typedFile(t, parquet.Compression(codec), parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(int64(1+i%3)))
			expect(t, codec.String(), data, ReadOptions{},
				strings.Fields("node price wide run day at local count rank share single hub raw extra place.name tags grid map.key map.value"),
				[]string{
					ann, "-12.50", "0.258", "ab000000-0000-0000-0000-000000000001", "2024-01-31", "2024-01-31T09:30:00.25Z", "2024-01-31T09:30:00",
					"18446744073709551615", "-7", "0.1234567890123", "0.1", "false", "0x00ff", "{}", " 007", `["7","b,\""]`, "[[1,2],[],[3]]", `["k"]`, "[1]",
				},
				[]string{bob, "0", "0", none, "1970-01-01", epoch + "Z", epoch, "0", "0", "-1e-300", "NaN", "", "two\nlines", "[]", "", "[]", "[]", "[]", "[]"},
				[]string{bob, "0", "0", none, "1970-01-01", epoch + "Z", epoch, "0", "0", "0", "0", "true", "", "1", "", `["z"]`, "[]", "[]", "[]"},
			)
		}
	}
}

func TestLongColumnsSpanPages(t *testing.T) {
	type row struct {
		Odd  bool    `parquet:"odd"`
		Step int32   `parquet:"step,delta"`
		List []int32 `parquet:"list,list"`
	}
	random, rows, want := rand.New(rand.NewPCG(1, 1)), make([]row, 3000), [][]string{{"odd", "step", "list"}}
	for i := range rows {
		rows[i] = row{random.IntN(2) == 1, int32(random.Uint32()), slices.Repeat([]int32{int32(i)}, random.IntN(3))}
		want = append(want, strings.Fields(fmt.Sprint(rows[i].Odd, rows[i].Step)+" "+strings.ReplaceAll(fmt.Sprint(rows[i].List), " ", ",")))
	}
	expect(t, "many pages", bytesOf(t, func(w io.Writer) error { return parquet.Write(w, rows, parquet.PageBufferSize(100)) }), ReadOptions{}, want...)
}

func workbookOf(t testing.TB, sheets ...[][]any) []byte {
	book := excelize.NewFile()
	defer book.Close()
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, err := book.NewSheet(name)
		for j, row := range rows {
			err = errors.Join(err, book.SetSheetRow(name, fmt.Sprint("A", j+1), &row))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return bytesOf(t, func(w io.Writer) error { return book.Write(w) })
}

func TestWorkbookCellsKeepTheirMeaning(t *testing.T) {
	day := time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC)
	results := [][]any{{"# node", "seen", "hub", "note"}, {ann, day, true, "007"}, {}, {bob, 45322, 5}, {}, {}, {bob, 1, false, 0.1234567890123}}
	want := [][]string{{"# node", "seen", "hub", "note"}, {ann, "2024-01-31", "TRUE", "007"}, {bob, "45322", "5", ""}, {bob, "1", "FALSE", "0.1234567890123"}}
	expect(t, "beside notes", workbookOf(t, [][]any{{"notes"}}, results), ReadOptions{}, want...)
	two := workbookOf(t, [][]any{{ann}}, results)
	expect(t, "a chosen sheet", two, ReadOptions{Sheet: "2"}, want...)
	if _, err := ReadRecords(bytes.NewReader(two)); err == nil || !strings.Contains(err.Error(), "--table-sheet 1 or --table-sheet 2") {
		t.Errorf("two sheets give %v", err)
	}
}

func TestAFolderIsOneTable(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run=1")
	put := func(name string, content []byte) {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	put("_SUCCESS", nil)
	put("site=a%2Fb/part-0.parquet", foreignFile(t, []foreign{{ann, 3}}, &parquet.Snappy, 1))
	put("site=c/part-0.csv", []byte("node,size\n"+bob+",1\n"))
	if got, err := Read(t.Context(), dir, ReadOptions{}); err != nil || !reflect.DeepEqual(got, [][]string{{"node", "size", "site"}, {ann, "3", "a/b"}, {bob, "1", "c"}}) {
		t.Errorf("got %q, %v", got, err)
	}
	put("site=c/part-1.csv", []byte("node,rank\n"+bob+",1\n"))
	if _, err := Read(t.Context(), dir, ReadOptions{}); err == nil || !strings.Contains(err.Error(), "header differs") {
		t.Errorf("two tables give %v", err)
	}
}

func TestBadTablesAreRefusedFrugally(t *testing.T) {
	type list struct {
		Items []string `parquet:"items,dict"`
	}
	var sparse strings.Builder
	for i := range 9000 {
		fmt.Fprintf(&sparse, "{\"%d\":1}\n", i)
	}
	long := strings.Repeat("x", 1<<15-1)
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"one long line":    {gzipped(t, strings.Repeat("x", 40<<20)), "expands"},
		"many cells":       {gzipped(t, strings.Repeat("x"+strings.Repeat(",", 1000)+"\n", 4000)), "expands"},
		"sparse records":   {gzipped(t, sparse.String()), "expands"},
		"one long list":    {bytesOf(t, func(w io.Writer) error { return parquet.Write(w, []list{{slices.Repeat([]string{long[:500]}, 1<<18)}}) }), "expands"},
		"a shared text":    {workbookOf(t, slices.Repeat([][]any{{long}}, 2000)), "expands"},
		"a wide row of it": {workbookOf(t, [][]any{slices.Repeat([]any{long}, 4000)}), "expands"},
		"an open quote":    {[]byte("node,note\n" + ann + ",\"a\n" + bob + ",b\n"), "line 2 has a quote"},
		"cut JSON":         {[]byte(`[{"node":"` + ann + `"},`), "JSON"},
		"cut gzip":         {gzipped(t, "node\n"+ann)[:20], "truncated"},
		"cut Parquet":      {typedFile(t)[:500], "damaged"},
	} {
		if _, err := readFrugally(t, c.data); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), ann) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

// The footer has no checksum, so damage there reaches the decoders.
func TestDamagedParquetNeitherPanicsNorGrows(t *testing.T) {
	random, whole, refused := rand.New(rand.NewPCG(2, 2)), typedFile(t, parquet.Compression(&parquet.Lz4Raw)), 0
	for range 300 {
		data := bytes.Clone(whole)
		data[random.IntN(len(data))] = byte(random.Uint32())
		if _, err := readFrugally(t, data); err != nil {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no damage is noticed")
	}
}
