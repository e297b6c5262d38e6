package formats

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// FuzzScan checks that no input panics, that each ID is in normal form and has
// one node, and that leaving out bad rows changes nothing if there are none.
func FuzzScan(f *testing.F) {
	for _, seed := range []string{
		"1 2 3\n4 5 6\n", "# c\nfrom;to;time\r\n\"a\"\"\";b;1,5\r\n", "Title,,\n,u,i,ts\n0,1,2,3.0\n", "% sym x\n1 2 1 4\n",
		"13/01/2024 10:00 PM a b\n", "{\"u\":1,\"v\":\"\\u00e9\",\"t\":1e3}\n", "[[1,2,3],\n[4,5,6]]", "\xff\xfea\x00 \x00b\x00 \x001\x00",
		"date\ttime\tsrc\tdst\n2024-01-02\t10:00\ta\tb\n", "sep=|\n#a|b|1\n",
	} {
		f.Add(seed, uint8(0))
	}
	f.Add("{\"u\":1}\n[1,2,3,4]\n", uint8(5)) // the time's column has no key
	variants := []ReadOptions{
		{}, {FoldCase: true}, {Header: "yes"}, {Header: "no"}, {Time: "1"}, {Source: "u", Time: "4"}, {TimeFormat: "%d/%m/%y %I%p"}, {Delimiter: ","}, {Encoding: "gbk"},
	}
	f.Fuzz(func(t *testing.T, content string, variant uint8) {
		scan := func(skip bool) scanned {
			options := variants[int(variant)%len(variants)]
			options.Stdin, options.SkipBadRows = strings.NewReader(content), skip
			return scanPaths(t, options, "-")
		}
		strict, lenient := scan(false), scan(true)
		if strict.err == nil {
			lenient.want(t, strict.events)
		}
		for i, id := range lenient.ids {
			if id == "" || id != NormalizeID(id, false) || slices.Index(lenient.ids, id) != i {
				t.Errorf("node %d of %q is faulty", i, lenient.ids)
			}
		}
	})
}

// FuzzScanBinary checks that a damaged container gives an error or events.
func FuzzScanBinary(f *testing.F) {
	for _, name := range []string{"hyparquet.parquet", "duckdb-types.parquet", "events.bz2"} {
		f.Add(inputFixture(f, name))
	}
	f.Add(parquetOf(f, []integerRow{{1, 2, 3}, {4, 5, 6}}))
	f.Add(zipOf(f, "a", gzipOf(f, "a b 1\n")))
	f.Fuzz(func(t *testing.T, content string) {
		if s := scanPaths(t, ReadOptions{Stdin: strings.NewReader(content)}, "-"); s.err == nil && s.events == "" {
			t.Error("neither events nor an error")
		}
	})
}

// FuzzPlainRows checks that the fast path changes no result.
func FuzzPlainRows(f *testing.F) {
	for variant := range uint8(16) {
		for _, seed := range []string{
			"1 2 3\n0 10 12345678\r\n1234567 7654321 123456789012345\n01 2 3\n12345678 1 1234567890123456\n1 2 3.5\n1 2\n",
			"2147483647 2147483648 1\n1 2 9223372036854775807\n1 2 9223372036854775808\n1 2 0.123456789012345678\n1 2 0.1234567890123456789\n",
			"x 1 2 3\n# 1 2 3\n\"x\" 1 2 3\n1 2 3 x\n1 2 3 \n1 2  3\t4\n1 2 3 4 5\n1 2 3 2024-01-01 10:00\n",
		} {
			f.Add(strings.ReplaceAll(seed, " ", " ,;\t"[variant%4:][:1]), variant)
		}
	}
	f.Fuzz(func(t *testing.T, text string, variant uint8) {
		delimiter := " ,;\t"[variant%4]
		shape := [][4]int{{0, 1, 2, 3}, {1, 2, 0, 3}, {1, 2, 3, 4}, {0, 1, 2, 4}, {0, 1, 4, 5}}[variant/4%5]
		file := &eventFile{settings: &settings{options: ReadOptions{SkipBadRows: true}}, Layout: &table.Layout{
			Columns: [3]int(shape[:3]), Clock: -1, Width: shape[3], MinWidth: slices.Max(shape[:3]) + 1, MaxWidth: shape[3], NumericIDs: true,
			Format: timetext.Format{Kind: timetext.Number, CommaLocale: delimiter == ';'},
		}}
		parse := func(p *textParser) string {
			chunk, err := table.NewChunker(bytes.NewReader([]byte(text+"\n")), nil).Next()
			must(t, err)
			b := file.newBatch(chunk.Lines)
			p.parse(b, chunk)
			return fmt.Sprint(b.events, b.fatal, b.bad, len(b.cuts), b.names.Size())
		}
		if fast, general := parse(newTextParser(file, delimiter)), parse(&textParser{delimiter: delimiter}); fast != general {
			t.Errorf("the fast path gives\n%s\nand the general one\n%s", fast, general)
		}
	})
}
