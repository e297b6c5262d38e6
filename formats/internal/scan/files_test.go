package scan

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A trial is an input, and what reading it must give.
type trial struct {
	text    string
	options Options
	want    string // events as u>v@time~end, with groups as #0
	says    string // in a notice or a warning
	stops   string // in the error
	quiet   bool   // there is no warning
}

func spell(v timetext.Value) string {
	if v == Open {
		return "open"
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%018d", v.Whole, v.Frac), "0"), ".")
}

func (c trial) read(t *testing.T) (events, said string, err error) {
	o := c.options
	o.Stdin, o.Workers, o.Progress = strings.NewReader(c.text), 2, func(_, _ int64) {}
	o.Notice = func(line string) { said += line + "\n" }
	o.Warn = func(_, text string) { said += "warning: " + text + "\n" }
	var all []string
	_, err = Files(t.Context(), []string{"-"}, o, func(b Batch) error {
		for i, e := range b.Events {
			target := fmt.Sprint("#", e.V)
			if int(e.V) >= b.Groups {
				target = b.IDs[e.V]
			}
			text := b.IDs[e.U] + ">" + target + "@" + spell(e.T)
			if b.Ends != nil {
				text += "~" + spell(b.Ends[i])
			}
			all = append(all, text)
		}
		return nil
	})
	return strings.Join(all, " "), said, err
}

func try(t *testing.T, trials map[string]trial) {
	for name, c := range trials {
		t.Run(name, func(t *testing.T) {
			events, said, err := c.read(t)
			if c.stops != "" {
				if err == nil || !strings.Contains(err.Error(), c.stops) {
					t.Errorf("got %.200q, %v\n%swant an error with %q", events, err, said, c.stops)
				}
			} else if err != nil || c.want != "" && events != c.want || !strings.Contains(said, c.says) || c.quiet && strings.Contains(said, "warning") {
				t.Errorf("got %.300q, %v\n%swant %.300q and a line with %q", events, err, said, c.want, c.says)
			}
		})
	}
}

func parquetOf[T any](t *testing.T, rows []T, options ...parquet.WriterOption) string {
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func workbookOf(t *testing.T, rows ...[]any) string {
	book := excelize.NewFile()
	defer book.Close()
	for i, row := range rows {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	file, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return file.String()
}
