package results

import (
	"context"
	"fmt"
	"io"
	"io/fs"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/sizes"
)

// Members lists nodes on stdout, one a line.
func (w Writer) Members(ctx context.Context, members []string) error {
	return output.Write(ctx, w.Console, "-", 0, func(out io.Writer) error {
		for _, member := range members {
			if _, err := fmt.Fprintln(out, formats.CSVText(show.Text(member))); err != nil {
				return err
			}
		}
		return nil
	})
}

// Part stores a part, and says so.
func (w Writer) Part(ctx context.Context, path string, mode fs.FileMode, part *consumer.Part) error {
	if err := output.Write(ctx, w.Console, path, mode, part.Write); err != nil {
		return err
	}
	return w.Console.Print(map[string]string{"part": path}, func(out io.Writer) {
		fmt.Fprintf(out, "Wrote %s. Join all parts with: tempohash merge PART...\n", show.Text(path))
	})
}

// EventSizes writes the size of each event's component.
func (w Writer) EventSizes(ctx context.Context, path string, result *consumer.Result) error {
	if err := output.WriteTable(ctx, w.Console, path, output.Private, eventSizesTable(result)); err != nil {
		return err
	}
	if w.Clues.Dates { // scripts read this column as numbers
		w.Console.Notice("--event-sizes gives each date as seconds since 1970 (UTC).")
	}
	if path == "-" {
		w.Console.GiveUpStdout()
	}
	return nil
}

func eventSizesTable(result *consumer.Result) sizes.Table {
	source, target, size := sizes.Column{Name: "source", Text: []string{}}, sizes.Column{Name: "target", Text: []string{}}, sizes.Column{Name: "size"}
	var times []string
	for _, e := range result.EventSizes {
		source.Text, target.Text = append(source.Text, result.Nodes[e.U]), append(target.Text, result.Nodes[e.V])
		times, size.Numbers = append(times, e.T.String()), append(size.Numbers, e.Size)
	}
	return sizes.Table{source, target, timescale.Column(times), size}
}
