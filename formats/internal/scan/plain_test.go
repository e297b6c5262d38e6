package scan

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// FuzzPlainRows checks that the fast path changes no result.
func FuzzPlainRows(f *testing.F) {
	for variant := range uint8(60) {
		for _, seed := range []string{
			"1 2 3\n0 10 12345678\r\n1234567 7654321 123456789012345\n01 2 3\n12345678 1 1234567890123456\n1 2 3.5\n1 2\n",
			"2147483647 2147483648 1\n1 2 9223372036854775807\n1 2 9223372036854775808\n1 2 0.123456789012345678\n1 2 0.1234567890123456789\n",
			"x 1 2 3\n# 1 2 3\n\"x\" 1 2 3\n1 2 3 x\n1 2 3 \n1 2  3\t4\n1 2 3 4 5\n1 2 3 4\n1 2 3.5 3.25\n1 2 3 4.5\n1 2 3 9223372036854775807\n1 2 3 2024-01-01 10:00\n",
		} {
			f.Add(strings.ReplaceAll(seed, " ", " ,;\t"[variant%4:][:1]), variant)
		}
	}
	f.Fuzz(func(t *testing.T, text string, variant uint8) {
		delimiter := " ,;\t"[variant%4]
		shape := [][4]int{{0, 1, 2, 3}, {1, 2, 0, 3}, {1, 2, 3, 4}, {0, 1, 2, 4}, {0, 1, 4, 5}}[variant/4%5]
		file := newEventFile(&settings{options: Options{SkipBadRows: true}}, &table.Layout{
			Reading: table.Reading{Dialect: table.Dialect{Delimiter: delimiter}, Columns: [3]int(shape[:3])},
			Width:   shape[3], MinWidth: slices.Max(shape[:3]) + 1, MaxWidth: shape[3], NumericIDs: true,
			Format: timetext.Format{Kind: timetext.Number, CommaLocale: delimiter == ';'},
		}, "", "line")
		if variant/4%5 == 3 {
			file.Ending, file.parts[table.End] = table.Ending(variant/20%4), []table.Part{{Column: 3}}
			if file.Ending != table.Instant {
				file.used, file.simple = append(file.used, 3), false
			}
		}
		parse := func(p *textParser) string {
			chunk, err := table.NewChunker(bytes.NewReader([]byte(text+"\n")), nil).Next()
			if err != nil {
				t.Fatal(err)
			}
			b := file.newBatch(chunk.Lines)
			p.parse(b, chunk)
			return fmt.Sprint(b.events, b.ends, b.fatal, b.bad, len(b.cuts), b.names.Size())
		}
		if fast, general := parse(newTextParser(file)), parse(new(textParser)); fast != general {
			t.Errorf("the fast path gives\n%s\nand the general one\n%s", fast, general)
		}
	})
}
