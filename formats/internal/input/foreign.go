package input

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"sync"
)

// A foreignError names a format that is not read. It matches [ErrBinary], so such
// a file is left out of a folder like any other that is no table.
type foreignError string

func (e foreignError) Error() string { return "it is " + string(e) }
func (foreignError) Unwrap() error   { return ErrBinary }

const (
	asCSV   = ": export the events as CSV or Parquet"
	asEdges = ": export its edges as CSV, with a source, a target and a time"
)

// refused names, by their first bytes, the formats that are sure to hide data.
// They stop a run even inside a folder.
var refused = map[string]string{
	"\xfd7zXZ\x00":             "is compressed with xz: unpack it, or pipe it through xz -dc",
	"\x5d\x00\x00\x80\x00\xff": "is compressed with lzma: unpack it, or pipe it through xz -dc",
	"\x04\x22\x4d\x18":         "is compressed with lz4: unpack it, or pipe it through lz4 -dc",
	"LZIP\x01":                 "is compressed with lzip: unpack it, or pipe it through lzip -dc",
	"\x1f\x9d":                 "is compressed with Unix compress: unpack it, or pipe it through gzip -dc",
	"\xff\x06\x00\x00sNaPpY":   "is compressed with Snappy: unpack it first",
	"7z\xbc\xaf\x27\x1c":       "is a 7-Zip archive: unpack it first",
	"Rar!\x1a\x07":             "is a RAR archive: unpack it first",
	"PK\x07\x08":               "is one part of a split zip archive: unpack it first",
	"\xd0\xcf\x11\xe0":         "is an old .xls workbook, or one with a password: save it as .xlsx or CSV without one",
	"ARROW1\x00":               "is an Arrow or Feather file: save it as Parquet or CSV",
	"SQLite format 3":          "is an SQLite database: export the table as CSV",
	"PARE\x15":                 "is an encrypted Parquet file: decrypt it first",
}

// signatures are those of binary formats that people keep networks and tables in.
var signatures = []struct {
	at          int
	magic, what string
}{
	{0, "\x89HDF\r\n", "an HDF5 file" + asCSV},
	{0, "MATLAB 5.0 MAT", "a MATLAB file" + asCSV},
	{0, "MATLAB 7.3 MAT", "a MATLAB file" + asCSV},
	{0, "\x93NUMPY", "a NumPy array: save it as text with numpy.savetxt"},
	{0, "\x80\x02", "a Python pickle" + asCSV},
	{0, "\x80\x03", "a Python pickle" + asCSV},
	{0, "\x80\x04\x95", "a Python pickle" + asCSV},
	{0, "\x80\x05\x95", "a Python pickle" + asCSV},
	{0, "RDX2\n", "an R workspace (.RData): save the events with write.csv"},
	{0, "RDX3\n", "an R workspace (.RData): save the events with write.csv"},
	{0, "X\n\x00\x00\x00", "an R object (.rds): save the events with write.csv"},
	{0, "<stata_dta>", "a Stata file" + asCSV},
	{0, "$FL2@(#)", "an SPSS file" + asCSV},
	{0, "$FL3@(#)", "an SPSS file" + asCSV},
	{12, "\xc2\xea\x81\x60\xb3\x14\x11\xcf", "a SAS file" + asCSV},
	{0, "Obj\x01", "an Avro file" + asCSV},
	{0, "ORC\x00", "an ORC file" + asCSV},
	{0, "ORC\x0a\x06", "an ORC file" + asCSV},
	{0, "FEA1\x00", "a Feather file" + asCSV},
	{0, "\xff\xff\xff\xff", "an Arrow stream, or other binary data" + asCSV},
	{8, "DUCK@\x00", "a DuckDB database" + asCSV},
	{0, "\x00\x01\x00\x00Standard ", "an Access database" + asCSV},
	{0, "PGDMP\x01", "a PostgreSQL dump" + asCSV},
	{0, "\xe2\x9b\xbe gt\x01", "a graph-tool file" + asEdges},
	{0, "\xd4\xc3\xb2\xa1", pcap},
	{0, "\xa1\xb2\xc3\xd4", pcap},
	{0, "\x4d\x3c\xb2\xa1", pcap},
	{8, "\x4d\x3c\x2b\x1a", pcap},
	{0, "!BDN", "an Outlook mailbox: export the senders, recipients and dates as CSV"},
	{0, "%PDF-", "a PDF document" + asCSV},
	{0, "age-encryption.org/v1\n", "encrypted with age: decrypt it first"},
}

const pcap = "a packet capture: export the addresses and times as CSV, as tshark -T fields does"

type textFormat struct {
	start *regexp.Regexp
	what  string
}

// textFormats are known by starts that no table has. The first that fits names the file.
var textFormats = sync.OnceValue(func() (all []textFormat) {
	const prolog = `(?:<[?!][^<]*)*`
	for _, format := range [][2]string{
		{prolog + `<gexf[\s>]`, "a GEXF graph, in XML" + asEdges + " (in Gephi, from the Data Laboratory)"},
		{prolog + `<graphml[\s>]`, "a GraphML graph, in XML" + asEdges},
		{prolog + `<(?:ss:)?Workbook\s`, "a workbook in Excel's XML of 2003: save it as .xlsx or CSV"},
		{prolog + `(?i:<!doctype html|<html[\s>])`, "a web page in HTML: if a download gave it, fetch the raw file, or else save its table as CSV"},
		{`<\?xml\s|<!DOCTYPE\s|<[A-Za-z][\w.-]*(?:\s+[\w:.-]+=[^<>]*)?>\s*<(?s:.*)(?:</\w|["'\s]/>)`, "XML" + asCSV},
		{`(?:(?:Creator|Version|#)[^\n]*\s+)*graph\s+\[\s`, "a GML graph" + asEdges},
		{`(?:%[^\n]*\s+)*(?i:\*vertices\s+\d|\*network\s)`, "a Pajek network" + asEdges},
		{`(?://[^\n]*\s+)*(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{\s`, "a Graphviz graph" + asEdges},
		{`(?i:dl[\s,]+n[rcm]?\s*=)`, "a UCINET DL file" + asEdges},
		{`nodedef>`, "a GDF graph" + asEdges},
		{`\(tlp "`, "a Tulip graph" + asEdges},
		{`DGS00\d\s`, "a GraphStream DGS file" + asEdges},
		{`From \S+ [^\n]*\d\d:\d\d[^\n]*\n[\w-]+: `, "a mailbox (mbox): export the senders, recipients and dates as CSV"},
		{`BEGIN:VCALENDAR`, "a calendar (iCalendar): export who attended what, and when, as CSV"},
		{`(?:--\s+)*(?:MySQL|MariaDB|PostgreSQL database) dump|PRAGMA foreign_keys|CREATE TABLE `, "an SQL dump: load it, and export the table as CSV"},
		{`version https://git-lfs`, "a Git LFS pointer, and not the data: run git lfs pull"},
		{`-----BEGIN (?:PGP MESSAGE|AGE ENCRYPTED FILE)`, "encrypted: decrypt it first"},
	} {
		all = append(all, textFormat{regexp.MustCompile(`^(?:` + format[0] + `)`), format[1]})
	}
	return all
})

// nameBinary returns the error for a file with a known signature, or nil.
func nameBinary(head []byte) error {
	for _, s := range signatures {
		if len(head) > s.at && bytes.HasPrefix(head[s.at:], []byte(s.magic)) {
			return foreignError(s.what)
		}
	}
	return nil
}

// nameText returns the error for text in a known format that is no table, or nil.
func nameText(head []byte) error {
	head = bytes.TrimSpace(head)
	if len(head) == 0 || head[0] >= '0' && head[0] <= '9' {
		return nil
	}
	if head[0] == '{' {
		return nameJSON(head)
	}
	for _, format := range textFormats() {
		if format.start.Match(head) {
			return foreignError(format.what)
		}
	}
	return nil
}

// nameJSON knows one JSON object that holds a whole data set, where events would
// be one record each.
func nameJSON(head []byte) error {
	const fieldsOfEvent = 3
	in := json.NewDecoder(bytes.NewReader(head))
	if _, err := in.Token(); err != nil {
		return nil //nolint:nilerr // the reader of JSON reports it
	}
	var keys, nesting []string // all keys, and those that hold objects
	scalars, wraps, cut := 0, false, false
	for !cut && in.More() {
		token, _ := in.Token() // an error leaves no key
		key, ok := token.(string)
		if !ok {
			break
		}
		value := bytes.TrimLeft(head[in.InputOffset():], ": \t\r\n")
		first := bytes.TrimLeft(value, "[ \t\r\n")
		switch keys = append(keys, key); {
		case bytes.HasPrefix(first, []byte("{")):
			nesting, wraps = append(nesting, key), wraps || value[0] == '['
		case len(value) > 0 && bytes.IndexByte([]byte("[tfn"), value[0]) < 0:
			scalars++
		}
		cut = in.Decode(new(json.RawMessage)) != nil
	}
	if end, _ := in.Token(); !cut && end == json.Delim('}') && len(bytes.TrimSpace(head[in.InputOffset():])) > 0 {
		return nil // more records follow
	}
	has := func(keys []string, wanted ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(wanted, key) })
	}
	switch {
	case has(keys, "incidences", "network-type", "hypergraph-data", "edge-dict", "hyperedges"):
		return foreignError("a hypergraph in JSON: save a row for each member of each edge, with its time, as CSV, and give --source and --group")
	case scalars >= fieldsOfEvent:
		return nil
	case has(keys, "multigraph") || has(nesting, "nodes", "vertices", "links", "edges", "elements", "graph", "graphs"):
		return foreignError("a graph in JSON, with lists of nodes and links: save the links alone, as jq -c '(.links // .edges)[]' does")
	case wraps && scalars < fieldsOfEvent-1:
		return foreignError("one JSON object with a list of records inside: save the list alone, as jq -c '.KEY[]' does")
	}
	return nil
}
