package demo

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/resultview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/consumer"
)

// A Summary has the truth as its first estimate.
type Summary struct {
	Nodes     int       `json:"nodes"`
	Events    int       `json:"events"`
	Path      string    `json:"path,omitempty"`
	Estimates []outcome `json:"estimates"`
}

type outcome struct {
	Name string `json:"name"`
	resultview.Statistics
	EMDPercent  float64 `json:"emd_percent"`
	uncertainty *consumer.Uncertainty
}

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) {
	fmt.Fprintf(w, `An owner holds %d contacts among %d people, who come and go, and publishes them
as 5 hashed files: once without noise, and once with differential privacy.
A researcher, who sees no ID, computes how many people each one can reach.

`, s.Events, s.Nodes)
	table := show.Table(w)
	fmt.Fprintln(table, "mean\tinterval\tmedian\tmax\terror\t")
	for _, e := range s.Estimates {
		interval := "-"
		if e.uncertainty != nil {
			interval = show.Interval(e.uncertainty.Mean)
		}
		fmt.Fprintf(table, "%.1f\t%s\t%d\t%d\t%.2f%%\t  %s\n", e.Mean, interval, e.Median, e.Max, e.EMDPercent, e.Name)
	}
	table.Flush()
	s.writeInterval(w)
	fmt.Fprint(w, `
The error is the earth mover's distance to the true distribution, in percent of the nodes.
Joint fusion is that good because the files give back the network under pseudonyms:
a release without noise is pseudonymised, not anonymous.
`)
	if s.Path == "" {
		fmt.Fprintln(w, "\nTo keep the files and look at them, run: tempohash demo -o DIR")
	} else {
		fmt.Fprintf(w, "\nThe files are in %s. Try: tempohash audit %s\n", show.Text(s.Path), show.Text(filepath.Join(s.Path, "release")))
	}
}

// writeInterval sets the interval of the release with noise beside the truth, which is the first estimate.
func (s *Summary) writeInterval(w io.Writer) {
	truth := s.Estimates[0].Mean
	for _, e := range s.Estimates {
		if u := e.uncertainty; u != nil {
			where := "inside it"
			if !u.Mean.Holds(truth) {
				where = "outside it this time"
			}
			fmt.Fprintf(w, "\nWith noise, the researcher gets a %s interval for the mean: %s.\nThe true mean, %.1f, is %s. The noise is new in each run.\n",
				show.Level(u), show.Interval(u.Mean), truth, where)
		}
	}
}
