package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// What encoding/csv writes comes back field for field, wherever chunks are cut.
func TestSplitReadsWhatCSVWrites(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "7", `"`, `""`, ",", ";", "\n", " ", "#", "é"}
	for _, delimiter := range []byte{',', ';'} {
		var text bytes.Buffer
		var want [][]string
		w := csv.NewWriter(&text)
		w.Comma = rune(delimiter)
		for text.Len() < 3*chunkSize {
			row := make([]string, 1+random.IntN(4))
			for i := range row {
				for range random.IntN(4) {
					row[i] += pieces[random.IntN(len(pieces))]
				}
				row[i] = "x" + row[i] + "y"
			}
			if want = append(want, row); w.Write(row) != nil {
				t.Fatal(w.Error())
			}
		}
		w.Flush()
		lines := NewChunker(iotest.HalfReader(&text), nil)
		lines.Delimiter = delimiter
		s := Splitter{Dialect: lines.Dialect}
		for chunk, err := lines.Next(); err != io.EOF; chunk, err = lines.Next() { //nolint:errorlint // never wrapped
			if err != nil {
				t.Fatal(err)
			}
			for rest := chunk.Text; len(rest) > 0; want = want[1:] {
				size, kind := s.Next(rest)
				if kind != Fields || !slices.EqualFunc(s.Fields, want[0], func(a []byte, b string) bool { return string(a) == b }) {
					t.Fatalf("got %q of kind %d, want %q", s.Fields, kind, want[0])
				}
				rest = rest[size:]
			}
			chunk.Release()
		}
		if len(want) > 0 {
			t.Errorf("%d rows were lost", len(want))
		}
	}
}

// Tables of awkward cells get three distinct columns or an error, and no
// message repeats a cell below the header.
func TestChooseOnRandomTables(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	cells := []string{
		"", "0", "1", "2", "40", "1.5", "1,5", "1300000000", "2024-01-02", "13/01/24", "10:00", "NA", "Total", "secret", "secret2", "#secret", "#", "% sym",
		`"`, `"secret"`, "from", "to", "time", "date", "weight", "id", "u", "v", "target_id", "V1", "start",
	}
	wanted := []string{"", "", "", "", "", "", "1", "2", "4", "from", "time"}
	// A name may be shown only from the row that was taken as the header.
	header := regexp.MustCompile(`column \d+ \([^()]*\)`)
	leaks := func(text string) bool { return strings.Contains(header.ReplaceAllString(text, ""), "secret") }
	var prior *Layout
	chosen := 0
	for range 5000 {
		var text strings.Builder
		delimiter, usual := delimiters[random.IntN(len(delimiters))], random.Perm(len(cells))
		width, noise := 1+random.IntN(6), 1+random.IntN(6)
		for line := range random.IntN(1 << random.IntN(6)) {
			for column := range width + random.IntN(8)/7 - random.IntN(8)/7 {
				if line == 0 || random.IntN(noise) == 0 {
					column = random.IntN(len(cells))
				}
				text.WriteString(cells[usual[column]] + string(delimiter))
			}
			text.WriteByte('\n')
		}
		h := Hints{Header: Answer(random.IntN(6) % 4 % 3), Prior: prior}
		for role := range Roles {
			h.Wanted[role] = wanted[random.IntN(len(wanted))]
		}
		found := FindDelimiter([]byte(text.String()), h.Quotes, h.Format)
		h.Delimiter = found
		l, err := Choose(Sample([]byte(text.String()), h.Dialect, SampleRows), h)
		if err != nil {
			if prior = nil; leaks(err.Error()) {
				t.Fatalf("%q gave %v", text.String(), err)
			}
			continue
		}
		if used := l.Used(); used[0] < 0 || len(used) != 2+len(l.Of(Time)) || leaks(l.Describe("line")) {
			t.Fatalf("%q with %q gave %s", text.String(), h.Wanted, l.Describe("line"))
		}
		prior, chosen = l, chosen+1
	}
	if chosen < 200 {
		t.Errorf("only %d tables were accepted", chosen)
	}
}
