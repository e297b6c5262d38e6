package inspect

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/idscan"
)

// No file may cause a panic, pass without its stamp, or get its text into a finding.
func FuzzTable(f *testing.F) {
	const id = "alice@example.org"
	type row struct {
		release.Row
		Name   string   `parquet:"alice@example.org"`
		Weight *float64 `parquet:"weight"`
		Tags   []string `parquet:"tags,dict"`
	}
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Brotli} {
		var file bytes.Buffer
		rows := []row{{release.Row{U: 1, V: 2, T: 3}, id, new(1.5), []string{id}}, {}}
		if err := parquet.Write(&file, rows, parquet.Compression(codec), parquet.DataPageVersion(1+i%2), parquet.KeyValueMetadata(id, id)); err != nil {
			f.Fatal(err)
		}
		f.Add(file.Bytes())
	}
	manifest := &release.Manifest{Salt: "salt", Hashes: 1, Supernodes: 9, Files: []release.File{{Path: "nodes"}, {Path: "events"}}}
	scanner := idscan.New([]string{id, "42", "23456789"})
	f.Fuzz(func(t *testing.T, data []byte) {
		in := &inspector{scanner: scanner, counts: map[string]int{}}
		in.table(t.Context(), io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), expect(manifest, 1))
		if len(in.Findings) == 0 && !bytes.Contains(data, []byte("salt/events")) {
			t.Error("a foreign file passed")
		}
		for _, finding := range in.Findings {
			if strings.Contains(finding.Problem, "alice") {
				t.Error(finding)
			}
		}
	})
}
