package formats

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func inputFixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "input", name))
	must(t, err)
	return string(content)
}

func gzipOf(t testing.TB, content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, content)
	must(t, err, w.Close())
	return packed.String()
}

func zstdOf(t testing.TB, content string) string {
	w, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	must(t, err)
	return string(w.EncodeAll([]byte(content), nil))
}

// zipOf and tarOf take names and contents in turn.
func zipOf(t testing.TB, files ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		file, err := w.Create(files[i])
		must(t, err)
		_, err = io.WriteString(file, files[i+1])
		must(t, err)
	}
	must(t, w.Close())
	return packed.String()
}

func tarOf(t testing.TB, files ...string) string {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		must(t, w.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))}))
		_, err := io.WriteString(w, files[i+1])
		must(t, err)
	}
	must(t, w.Close())
	return packed.String()
}

var dataSet = []string{
	"set/.hidden", "9 9 9\n",
	"set/1.csv", "from,to,time\na,b,1\n",
	"set/2.csv", "time;target;source\n2;c;b\n",
	"set/3.csv", "",
	"set/README.txt", "9 9 9\n",
	"set/__MACOSX/1.csv", "9 9 9\n",
	"set/nodes.csv", "id,name,age\n1,a,30\n2,b,40\n",
}

func TestScanContainers(t *testing.T) {
	const text, want = "a b 1\nb c 2\n", "a>b@1 b>c@2"
	type row struct {
		From, To string
		Time     int32
	}
	columns := parquetOf(t, []row{{"a", "b", 1}, {"b", "c", 2}})
	for name, content := range map[string]string{
		"gzip":            gzipOf(t, text),
		"joined gzip":     gzipOf(t, text[:8]) + gzipOf(t, text[8:]),
		"zstd":            zstdOf(t, text),
		"bzip2":           inputFixture(t, "events.bz2"),
		"zip":             zipOf(t, dataSet...),
		"tar":             tarOf(t, dataSet...),
		"tar.gz":          gzipOf(t, tarOf(t, dataSet...)),
		"nested":          tarOf(t, "x", zipOf(t, "y", gzipOf(t, text))),
		"Parquet":         columns,
		"Parquet in gzip": gzipOf(t, columns),
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			path := writeInput(t, t.TempDir(), "events.csv", content)
			t.Setenv("TMPDIR", dir)
			scanPaths(t, ReadOptions{}, path).want(t, want)
			scanPaths(t, ReadOptions{Stdin: strings.NewReader(content)}, "-").want(t, want)
			if left, _ := os.ReadDir(dir); len(left) > 0 {
				t.Errorf("left %v behind", left)
			}
		})
	}
}

func TestScanFolder(t *testing.T) {
	dir := t.TempDir()
	scanPaths(t, ReadOptions{}, dir).wantError(t, "no file of events")
	for i := 0; i < len(dataSet); i += 2 {
		writeInput(t, dir, dataSet[i], dataSet[i+1])
	}
	s := scanPaths(t, ReadOptions{}, dir)
	s.want(t, "a>b@1 b>c@2")
	s.wantNotice(t, "nodes.csv")
	s.wantNotice(t, "3.csv: it is empty")
	// A file that the user names is never left out for what it lacks.
	scanPaths(t, ReadOptions{}, filepath.Join(dir, "set", "1.csv"), filepath.Join(dir, "set", "nodes.csv")).wantError(t, "nodes.csv")
	scanPaths(t, ReadOptions{}, dir, filepath.Join(dir, "absent")).wantError(t, "cannot open")
}

func TestScanSeveralFiles(t *testing.T) {
	scan := func(options ReadOptions, first, second string) scanned {
		return scanContent(t, tarOf(t, "1", first, "2", second), options)
	}
	// The second part of a split file has no header of its own.
	scan(ReadOptions{}, "t,from,to\n1,2,3\n", "4,5,6\n").want(t, "2>3@1 5>6@4")
	scan(ReadOptions{}, "to,from,t\na,b,1\n", "c,d,2\n").want(t, "b>a@1 d>c@2")
	scan(ReadOptions{Source: "x", Target: "y", Time: "z"}, "z,y,x\n1,a,b\n", "2,c,d\n").want(t, "b>a@1 d>c@2")
	scan(ReadOptions{}, "a b 1\n", "1300000000 1 2\n").want(t, "a>b@1 1>2@1300000000")
	// One file settles the order of dates for all.
	scan(ReadOptions{}, "a,b,01/02/1970\n", "c,d,01/13/1970\n").want(t, "a>b@86400 c>d@1036800")
	scan(ReadOptions{}, "a,b,13/01/1970\n", "c,d,01/13/1970\n").wantError(t, "in:2, line 1: the date is month-first")
}

func TestScanTruncated(t *testing.T) {
	text := benchmarkText("%d %d %[3]d\n", 300)
	archive := tarOf(t, "1", text, "2", text)
	for name, content := range map[string]string{
		"gzip": gzipOf(t, text), "zstd": zstdOf(t, text), "bzip2": inputFixture(t, "events.bz2"), "zip": zipOf(t, "1", text),
		"tar.gz": gzipOf(t, archive), "Parquet": inputFixture(t, "hyparquet.parquet"), "workbook": inputFixture(t, "exceljs.xlsx"),
	} {
		t.Run(name, func(t *testing.T) {
			for _, size := range []int{len(content) / 2, len(content) - 1} {
				scanContent(t, content[:size], ReadOptions{SkipBadRows: true}).wantError(t, "truncated")
			}
		})
	}
	for _, size := range []int{2000, len(archive)/2 - 512} { // inside a file, and between two
		scanContent(t, archive[:size], ReadOptions{}).wantError(t, "tar archive is truncated")
	}
	flipped := []byte(gzipOf(t, archive))
	flipped[len(flipped)-6] ^= 1
	scanContent(t, string(flipped), ReadOptions{}).wantError(t, "gzip archive is damaged")
}

func TestScanArchiveLimits(t *testing.T) {
	nested := "a b 1\n"
	for range 9 {
		nested = gzipOf(t, nested)
	}
	scanContent(t, nested, ReadOptions{}).wantError(t, "nested")
	if testing.Short() {
		return
	}
	comments := zstdOf(t, strings.Repeat("# "+strings.Repeat("x", 1<<16)+"\n", 128))
	scanContent(t, zstdOf(t, "a b 1\n")+strings.Repeat(comments, 200), ReadOptions{}).wantError(t, "expands to more than")
}

func TestScanParquetTypes(t *testing.T) {
	content := inputFixture(t, "duckdb-types.parquet")
	for column, want := range map[string][2]string{
		"":       {"-0.25", "2"},
		"int32":  {"1", "2"},
		"nanos":  {"1704153600.000000001", "1704153600.000000002"},
		"millis": {"1.5", "2"}, "zoned": {"3600", "7200"}, "dated": {"86400", "172800"},
		"clock":  {"86405", "172860"},
		"double": {"0.1", "0.30000000000000004"}, "float": {"0.1", "2.5"},
		"small": {"-1.25", "3"}, "wide": {"-12345678901234567.125", "0.001"},
		"spelled": {"1036800", "2678400"},
	} {
		scanContent(t, content, ReadOptions{Time: column}).want(t, fmt.Sprintf("ann>bob@%s bob>cy@%s", want[0], want[1]))
	}
	for columns, want := range map[[2]string]string{
		{"int32", "int16"}:    "1>-7@-0.25 2>4@2",
		{"uint64", "whole"}:   "18446744073709551615>1@-0.25 3>2@2",
		{"blob", "nested.id"}: "0x00ff>x@-0.25 ok>y@2",
		{"uuid", "int32"}:     "00000000-0000-0000-0000-000000000001>1@-0.25 00000000-0000-0000-0000-000000000002>2@2",
	} {
		scanContent(t, content, ReadOptions{Source: columns[0], Target: columns[1]}).want(t, want)
	}
	scanContent(t, content, ReadOptions{Time: "nulls"}).wantError(t, "row 2: the time is missing")
	scanContent(t, content, ReadOptions{Source: "9", Target: "1"}).want(t, "1>ann@-0.25 2>ann@-0.25 3>bob@2")
	scanContent(t, inputFixture(t, "hyparquet.parquet"), ReadOptions{}).want(t, "007>7@1 7>8@2.5")

	type sparkRow struct {
		Src, Dst int64
		Time     deprecated.Int96
	}
	scanContent(t, parquetOf(t, []sparkRow{{1, 2, deprecated.Int96{5, 0, 2440589}}}), ReadOptions{}).want(t, "1>2@86400.000000005")
	if s := scanContent(t, parquetOf(t, []integerRow{}), ReadOptions{}); !errors.Is(s.err, ErrNoEvents) {
		t.Errorf("a file without rows gave %v", s.err)
	}
}

func TestScanParquetGroups(t *testing.T) {
	var want []string
	for i := range 5000 {
		if i != 2500 {
			want = append(want, fmt.Sprintf("%d>%d@%d", i%7, 3_000_000_000+int64(i%5), i))
		}
	}
	content := inputFixture(t, "duckdb-groups.parquet")
	for _, threads := range []int{1, 3} {
		options := ReadOptions{Resources: Resources{Threads: threads}}
		scanContent(t, content, options).wantError(t, "row 2501: the target is missing")
		options.SkipBadRows = true
		scanContent(t, content, options).want(t, strings.Join(want, " "))
	}
}

func TestScanDamagedParquet(t *testing.T) {
	content, damaged := inputFixture(t, "hyparquet.parquet"), 0
	for at := 4; at < len(content)-4; at++ {
		changed := []byte(content)
		changed[at] ^= 0x55
		s := scanPaths(t, ReadOptions{}, writeInput(t, t.TempDir(), "in", string(changed)))
		if s.err == nil && strings.Count(s.events, "@") != 2 {
			t.Errorf("a change of byte %d gave %q", at, s.events)
		}
		if s.err != nil && strings.Contains(s.err.Error(), "damaged") {
			damaged++
		}
	}
	if damaged == 0 {
		t.Error("no change was reported as damage")
	}
}

// The footer claims a schema of 2³¹−1 elements, which parquet-go would allocate.
func TestScanParquetWithALyingFooter(t *testing.T) {
	footer := "\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x00"
	scanContent(t, "PAR1"+footer+"\x0a\x00\x00\x00PAR1", ReadOptions{}).wantError(t, "damaged")
}

func TestScanWorkbook(t *testing.T) {
	scanContent(t, inputFixture(t, "exceljs.xlsx"), ReadOptions{}).want(t, "007>447700900123456@1704153605 7>bob@1704240000")

	book := excelize.NewFile()
	_, err := book.NewSheet("Later")
	use1904 := true
	must(t, err, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &use1904}),
		book.SetSheetRow("Sheet1", "A1", &[]any{1, 2, 0.5}),
		book.SetSheetRow("Later", "B2", &[]any{"a", "b", time.Unix(86401, 0).UTC()}),
		book.SetSheetRow("Later", "B4", &[]any{"a", nil, time.Unix(86402, 0).UTC()}))
	saved, err := book.WriteToBuffer()
	must(t, err)
	scanContent(t, saved.String(), ReadOptions{}).wantError(t, "--sheet 1 or --sheet 2")
	scanContent(t, saved.String(), ReadOptions{Sheet: "1"}).want(t, "1>2@0.5")
	scanContent(t, saved.String(), ReadOptions{Sheet: "later"}).wantError(t, "row 4: the target is missing")
	scanContent(t, saved.String(), ReadOptions{Sheet: "later", SkipBadRows: true}).want(t, "a>b@86401")
	scanContent(t, saved.String(), ReadOptions{Sheet: "3"}).wantError(t, "names no sheet")
	scanContent(t, zipOf(t, "xl/workbook.xml", "<workbook/>", "xl/worksheets/sheet1.xml", "<worksheet><sheetData><row>"), ReadOptions{}).wantError(t, "damaged")
}

// A file of some 20 kB has one text of 32 kB in 8,000 cells, and the library copies it for each.
func TestScanWorkbookWithASharedTextInManyCells(t *testing.T) {
	book, note := excelize.NewFile(), strings.Repeat("x", 1<<15-1)
	must(t, book.SetSheetRow("Sheet1", "A1", &[]any{"source", "target", "time"}))
	row := []any{1, 2, 3}
	for range 8000 {
		row = append(row, note)
	}
	must(t, book.SetSheetRow("Sheet1", "A2", &row))
	saved, err := book.WriteToBuffer()
	must(t, err)
	scanContent(t, saved.String(), ReadOptions{}).wantError(t, "expands to far more than its size")

	// The library also finds an index that is not directly in its cell.
	nested := zipOf(t, "xl/workbook.xml", "<workbook/>", "xl/sharedStrings.xml", "<sst><si/><si><t>"+note+"</t></si></sst>",
		"xl/worksheets/sheet1.xml", "<worksheet><row>"+strings.Repeat(`<c t="s"><x><v>1</v></x></c>`, 8000)+"</row></worksheet>")
	scanContent(t, nested, ReadOptions{}).wantError(t, "expands to far more than its size")
}
