package formats

import (
	"slices"
	"strings"
	"testing"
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
