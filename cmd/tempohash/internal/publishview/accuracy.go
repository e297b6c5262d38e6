package publishview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/publisher"
)

// Accuracy is the error for paths with no waiting limit, and in Waits for those with one.
type Accuracy struct {
	publisher.Accuracy
	Waits []publisher.Accuracy `json:"waits,omitempty"`
}

func (s *Accuracy) writeTable(w io.Writer, scale timescale.Scale) {
	fmt.Fprint(w, "PRIVATE, not in the release, do not pass on: the error of the out-component sizes (EMD).\n\n")
	table := show.Table(w)
	defer table.Flush()
	fmt.Fprintln(table, "longest wait\t% of mean\t% of nodes\ttrue mean\treleased\t  the researcher's interval")
	for _, a := range append([]publisher.Accuracy{s.Accuracy}, s.Waits...) {
		told := "none"
		if a.Unanswerable {
			told = "none: the release says that it cannot answer"
		} else if a.MeanInterval != nil {
			if told = show.Interval(*a.MeanInterval); !a.MeanInterval.Holds(a.TrueMean) {
				told += ", which misses"
			}
		}
		wait := "none"
		if a.MaxWait != nil {
			wait = scale.ShortLength(*a.MaxWait)
		}
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.1f\t%.1f\t  %s\n", wait, a.RelativePercent, a.EMDPercent, a.TrueMean, a.ReleasedMean, told)
	}
}
