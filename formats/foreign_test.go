package formats

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTableFormatsAreRefused(t *testing.T) {
	rows := parquetOf(t, []integerRow{{1, 2, 3}})
	for marker, name := range map[string]string{
		"_delta_log/00000000000000000000.json": "Delta", ".hoodie/hoodie.properties": "Hudi", "metadata/v3.metadata.json": "Iceberg",
		"metadata/00001-5c1e.gz.metadata.json": "Iceberg", "snapshot/snapshot-2": "Paimon",
	} {
		files := []string{"lake/calls/data/day=1/a.parquet", rows, "lake/calls/data/day=1/b.parquet", rows, "lake/calls/" + marker, "{}\n"}
		dir := t.TempDir()
		for i := 0; i < len(files); i += 2 {
			writeInput(t, dir, files[i], files[i+1])
		}
		first, second := filepath.Join(dir, files[0]), filepath.Join(dir, files[2])
		for _, paths := range [][]string{{dir}, {filepath.Join(dir, "lake", "calls")}, {filepath.Dir(first)}, {first, second}} {
			scanPaths(t, ReadOptions{SkipBadRows: true}, paths...).wantError(t, name)
		}
		scanPaths(t, ReadOptions{}, first).wantNotice(t, name)
		for _, archive := range []string{zipOf(t, files...), gzipOf(t, tarOf(t, files...))} {
			scanContent(t, archive, ReadOptions{}).wantError(t, name)
		}
	}
	scanContent(t, zipOf(t, "delta_log.csv", "a b 1\n", "metadata/survey.metadata.json", "{}"), ReadOptions{}).want(t, "a>b@1")
}

func TestTablesAreNotSkippedByName(t *testing.T) {
	for _, name := range []string{
		"citations-2024.csv", "citation.csv", "citations.txt", "citation.txt", "licenses", "changelog.tsv", "readme_edits.txt", "copying.dat", "meta.2024.csv", "ent.calls.txt",
	} {
		scanContent(t, zipOf(t, "a.csv", "a b 1\n", name, "from to time\nb c 2\nc d 3\n"), ReadOptions{}).want(t, "a>b@1 b>c@2 c>d@3")
	}
	s := scanContent(t, zipOf(t, "a.csv", "a b 1\n", "LICENSE", "MIT License\n\nCopyright (c) 2024\n\nPermission is granted to all.\n",
		"README.net", "Calls\n=====\nfrom 2020 to 2021\nSee the paper for more.\n", "meta.net", "n 1 2\n", "ent.net.person.age", "1 2 3\n"), ReadOptions{})
	s.want(t, "a>b@1")
	s.wantNoWarning(t)
	scanContent(t, zipOf(t, "a.csv", "a b 1\n", ".b.csv", "b c 2\n"), ReadOptions{}).wantNotice(t, "which is hidden")
}

func TestUnreadFormatsAreNamed(t *testing.T) {
	const prolog = "<?xml version=\"1.0\"?>\n<!-- made today -->\n"
	links := strings.Repeat(`{"source": 1, "target": 2, "time": 3},`, 4000)
	for content, name := range map[string]string{
		prolog + "<gexf version=\"1.3\">\n<edge source=\"1\" target=\"2\"/>": "GEXF",
		"\ufeff<graphml>\n<graph>":                                           "GraphML",
		"\xff\xfe<\x00g\x00e\x00x\x00f\x00>\x00":                             "GEXF",
		prolog + "<smses count=\"2\">":                                       "XML",
		"<calls>\n<call from=\"a\" to=\"b\" at=\"1\"/>":                      "XML",
		"<!DOCTYPE html>\n<html>":                                            "HTML",
		"Creator \"me\"\ngraph\n[\n node [ id 1 ]":                           "GML",
		"*Vertices 3\n1 \"a\"\n*Arcs\n1 2 1\n":                               "Pajek",
		"digraph calls {\n 1 -> 2\n}":                                        "Graphviz",
		"DL n=3\nformat = edgelist1\ndata:\n1 2 1\n":                         "UCINET",
		"From a@x Mon Jan  1 10:00:00 2024\nTo: b@x\n":                       "mbox",
		"version https://git-lfs.github.com/spec/v1\n":                       "Git LFS",
		`{"incidences": [{"edge": 1, "node": 2}]}`:                           "hypergraph",
		"{\n \"hypergraph-data\": {},\n \"node-data\": {}\n}":                "hypergraph",
		`{"directed": true, "multigraph": true, "links": [` + links + `{}]}`: "graph in JSON",
		`{"ok": true, "rows": [` + links + `{}]}`:                            "list of records",
		"\x93NUMPY\x01\x00v\x00{'descr'":                                     "NumPy",
		"\x80\x04\x95\x10\x00\x00":                                           "pickle",
		"\x89HDF\r\n\x1a\n":                                                  "HDF5",
		"Obj\x01\x04\x14avro.codec":                                          "Avro",
		gzipOf(t, "X\n\x00\x00\x00\x03\x00\x04"):                             ".rds",
		gzipOf(t, "a b 1\n") + "signed":                                      "other data follows",
		zstdOf(t, "a b 1\n") + "\x00\x00\x00\x00\x00":                        "padding",
		inputFixture(t, "events.bz2") + "\x00\x00\x00\x00":                   "padding",
		"\x28\xb5\x2f\xfd\x00\xa8\x31\x00\x00a b 1\n":                        "--long=31",
		zipOf(t, "word/document.xml", "<w/>"):                                "Word",
	} {
		for _, s := range []scanned{scanContent(t, content, ReadOptions{}), scanPaths(t, ReadOptions{Stdin: strings.NewReader(content)}, "-")} {
			if s.wantError(t, name); s.err != nil && strings.Contains(s.err.Error(), "damaged") {
				t.Errorf("%s is called damaged: %v", name, s.err)
			}
		}
	}
	scanContent(t, zipOf(t, "a.csv", "a b 1\n", "a.gexf", "<gexf>"), ReadOptions{}).wantNotice(t, "a.gexf: it is a GEXF")
}

func TestTablesAreNotTakenForOtherFormats(t *testing.T) {
	padding := strings.Repeat("\x00", 700)
	for content, want := range map[string]string{
		"<a>,<b>,1\n":                  "<a>><b>@1",
		"<http://a/> <http://b/> 1\n":  "<http://a/>><http://b/>@1",
		"graph,digraph,1\n":            "graph>digraph@1",
		"From To Time\na b 10:00\n":    "a>b@36000",
		gzipOf(t, "a b 1\n") + padding: "a>b@1",
		gzipOf(t, "a b 1\n") + padding + gzipOf(t, "b c 2\n") + padding: "a>b@1 b>c@2",
		`{"links":[{"url":"x"}],"from":"a","to":"b","time":1}` + "\n":   "a>b@1",
	} {
		scanContent(t, content, ReadOptions{}).want(t, want)
	}
}
