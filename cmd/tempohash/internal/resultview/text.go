package resultview

import (
	"fmt"
	"io"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/consumer"
)

// The histogram fits a terminal of 80 columns and 24 lines beside the rest of a summary.
const (
	histogramRows = 10
	longestBar    = 40
)

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) {
	kind := "Out"
	if s.In {
		kind = "In"
	}
	how := fmt.Sprintf("%d events, %s, %s ties, method %s", s.Events, releaseview.EventWords(s.Kind, s.Directed), s.Ties, s.Method)
	if s.Release != nil {
		if lead := s.lead(); lead != nil {
			fmt.Fprintf(w, "%s\n\n", strings.Join(lead, "\n"))
		}
		s.Release.WriteText(w)
		if how = fmt.Sprintf("%s fusion", s.Fusion); s.Fusion == consumer.Joint {
			how += fmt.Sprintf(", %d of %d possible contacts certain", s.Certain, s.Possible)
		}
		if s.Ties == consumer.Chain {
			how += ", chain ties"
		}
	}
	if s.MaxWait != nil {
		how += ", waits up to " + s.scale.ShortLength(*s.MaxWait)
	}
	if s.windowed() {
		how += ", " + s.windowWords()
	}
	if s.uncertain() {
		how += fmt.Sprintf(", means of %d runs with seed %d", s.outbreaks.Runs, s.outbreaks.Seed)
	}
	if s.SeedNode != "" {
		fmt.Fprintf(w, "%s-component size of %s (%s): %d\n", kind, show.Text(s.SeedNode), how, s.Max)
		return
	}
	fmt.Fprintf(w, "%s-component sizes of %d nodes (%s):\n\n", kind, s.Nodes, how)
	if s.uncertain() {
		s.outbreaks.writeFigures(w)
	} else {
		s.writeFigures(w)
	}
	if s.curve != nil {
		s.writeCurve(w)
	}
	if s.Meaning != "" {
		fmt.Fprintf(w, "\n%s\n", s.Meaning)
	}
	if s.Times != "" {
		fmt.Fprintln(w, s.scale.Meaning())
	}
}

func (s *Summary) writeFigures(w io.Writer) {
	rows := []statisticsRow{{"size", &s.Statistics}}
	if s.Release != nil && !s.Synthetic {
		rows = append(rows, statisticsRow{"lower", s.Lower}, statisticsRow{"upper", s.Upper})
	}
	if s.Uncertainty != nil {
		s.writeIntervals(w)
	} else {
		writeStatistics(w, rows)
	}
	if writeHistogram(w, s.Distribution); !s.Synthetic {
		s.writeTop(w)
	}
	if s.outbreaks != nil {
		_, chance := s.outbreaks.answer()
		fmt.Fprintf(w, "\n%s\n", chance)
	}
}

type statisticsRow struct {
	name string
	*Statistics
}

func writeStatistics(w io.Writer, rows []statisticsRow) {
	table := show.Table(w)
	defer table.Flush()
	fmt.Fprintln(table, "\tmean\tmin\tmedian\t90%\tmax\t")
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%.1f\t%d\t%d\t%d\t%d\t\n", r.name, r.Mean, r.Min, r.Median, r.P90, r.Max)
	}
}

func writeHistogram(w io.Writer, d consumer.Distribution) {
	largest := d.Quantile(1)
	if largest < 1 {
		return
	}
	width := (largest + histogramRows - 1) / histogramRows
	counts, most := make([]int, (largest+width-1)/width), 0
	for _, f := range d {
		bin := max(0, f.Size-1) / width
		counts[bin] += f.Nodes
		most = max(most, counts[bin])
	}
	table := show.Table(w)
	defer table.Flush()
	fmt.Fprintln(table, "\nsize\tnodes\t")
	for bin, count := range counts {
		from, to := bin*width+1, min(largest, (bin+1)*width)
		label := fmt.Sprint(from)
		if to > from {
			label += fmt.Sprint("-", to)
		}
		fmt.Fprintf(table, "%s\t%d\t%s\n", label, count, strings.TrimRight(" "+strings.Repeat("█", (count*longestBar+most-1)/most), " "))
	}
}

func (s *Summary) writeTop(w io.Writer) {
	table := show.Table(w)
	defer table.Flush()
	for i, node := range s.Top {
		header, bounds := "\nsize\t  node", ""
		if s.Release != nil {
			header, bounds = "\nsize\tlower\tupper\t  node", fmt.Sprintf("%d\t%d\t", node.Lower, node.Upper)
		}
		if i == 0 {
			fmt.Fprintln(table, header)
		}
		fmt.Fprintf(table, "%d\t%s  %s\n", node.Size, bounds, show.Text(node.Node))
	}
}
