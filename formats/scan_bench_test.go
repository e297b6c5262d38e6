package formats

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

const benchmarkRows = 500_000

func benchmarkScan(b *testing.B, content string, threads, rows int) {
	path := writeInput(b, b.TempDir(), "in", content)
	b.SetBytes(int64(len(content)))
	b.ReportAllocs()
	for b.Loop() {
		count := 0
		_, err := Scan(b.Context(), []string{path}, ReadOptions{Resources: Resources{Threads: threads}}, func(batch []Event, _ []string) error {
			count += len(batch)
			return nil
		})
		if err != nil || count != rows {
			b.Fatal(count, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
}

func benchmarkText(format string, rows int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, format, random.IntN(25_000), random.IntN(25_000), 1_300_000_000+i, i%60)
	}
	return text.String()
}

func BenchmarkScanText(b *testing.B) {
	for _, c := range [][2]string{
		{"plain", "%d %d %[3]d\n"},
		{"extra-columns", "%d,%d,1,%[3]d.25,note\r\n"},
		{"quoted", "\"%d\",\"%d\",\"%[3]d\"\n"},
		{"names", "user%d,user%d,%[3]d\n"},
		{"dates", "%d,%d,2024-01-31 09:30:%02[4]d\n"},
		{"json", "{\"u\":%d,\"v\":%d,\"t\":%[3]d}\n"},
	} {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("%s/threads=%d", c[0], threads), func(b *testing.B) {
				benchmarkScan(b, benchmarkText(c[1], benchmarkRows), threads, benchmarkRows)
			})
		}
	}
}

// BenchmarkDetection reads a file so short that choosing the reading is most of
// the work.
func BenchmarkDetection(b *testing.B) {
	benchmarkScan(b, benchmarkText("%d %d %[3]d\n", 2000), 1, 2000)
}

type integerRow struct {
	Source int64 `parquet:"source,delta"`
	Target int64 `parquet:"target,delta"`
	Time   int64 `parquet:"time,delta"`
}

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	t.Helper()
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func BenchmarkScanParquet(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([]integerRow, 8*benchmarkRows)
	for i := range rows {
		rows[i] = integerRow{random.Int64N(10_000), random.Int64N(10_000), int64(i)}
	}
	content := parquetOf(b, rows, parquet.MaxRowsPerRowGroup(1<<18))
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprintf("threads=%d", threads), func(b *testing.B) { benchmarkScan(b, content, threads, len(rows)) })
	}
	// The floor: decoding the pages and doing nothing with them.
	b.Run("decode-only", func(b *testing.B) {
		for b.Loop() {
			file, err := parquet.OpenFile(strings.NewReader(content), int64(len(content)))
			if err != nil {
				b.Fatal(err)
			}
			for _, column := range file.Root().Columns() {
				pages := column.Pages()
				for page, err := pages.ReadPage(); err == nil; page, err = pages.ReadPage() {
					parquet.Release(page)
				}
				pages.Close()
			}
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(rows)), "ns/row")
	})
}
