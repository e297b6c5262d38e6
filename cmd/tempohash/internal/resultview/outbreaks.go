package resultview

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/consumer"
)

// An outbreakSummary is a summary whose sizes are means over runs. In the JSON, its fields
// take the place of the whole numbers of the same names.
type outbreakSummary struct {
	*Summary
	Transmission float64  `json:"transmission"`
	Runs         int      `json:"runs"`
	Seed         uint64   `json:"seed"`
	Sum          float64  `json:"sum"`
	Min          float64  `json:"min"`
	Median       float64  `json:"median"`
	P90          float64  `json:"p90"`
	Max          float64  `json:"max"`
	MeanError    *float64 `json:"mean_standard_error,omitempty"`
	Share        float64  `json:"outbreak_share"`
	Chance       float64  `json:"outbreak_chance"`
	ChanceError  *float64 `json:"outbreak_chance_standard_error,omitempty"`

	Top []topSource `json:"top,omitempty"`
}

type topSource struct {
	Node          string   `json:"node"`
	Size          float64  `json:"size"`
	StandardError *float64 `json:"standard_error,omitempty"`
	Chance        float64  `json:"outbreak_chance"`
}

// known is nil for the standard error of a single run.
func known(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

func (s *Summary) addOutbreaks(result *consumer.Result, top int) {
	o := result.Outbreaks
	s.Mean, s.outbreaks = o.Mean, &outbreakSummary{
		Summary: s, Transmission: o.Probability, Runs: o.Runs, Seed: o.Seed,
		MeanError: known(o.MeanError), Share: o.Share, Chance: o.Chance, ChanceError: known(o.ChanceError),
	}
	order := make([]int, len(o.Sizes))
	for u := range order {
		order[u] = u
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(o.Sizes[b], o.Sizes[a]), cmp.Compare(result.Nodes[a], result.Nodes[b]))
	})
	b, n := s.outbreaks, len(order)
	for i, u := range order {
		if b.Sum += o.Sizes[u]; i < top {
			b.Top = append(b.Top, topSource{result.Nodes[u], o.Sizes[u], known(o.StandardErrors[u]), o.Chances[u]})
		}
	}
	if n > 0 { // as in [consumer.Distribution.Quantile]
		quantile := func(q float64) float64 { return o.Sizes[order[n-max(1, int(math.Ceil(q*float64(n))))]] }
		b.Min, b.Median, b.P90, b.Max = quantile(0), quantile(0.5), quantile(0.9), quantile(1)
	}
}

// uncertain reports whether events may fail to pass on.
func (s *Summary) uncertain() bool { return s.outbreaks != nil && s.outbreaks.Transmission < 1 }

func (s *Summary) sizeWords() string {
	if s.uncertain() {
		return "expected size"
	}
	return "component size"
}

func errorWords(standardError *float64, words func(float64) string) string {
	if standardError == nil {
		return "unknown"
	}
	return words(*standardError)
}

func twoPlaces(x float64) string { return fmt.Sprintf("%.2f", x) }

// answer is the result in two sentences.
func (b *outbreakSummary) answer() (size, chance string) {
	verb := "reaches"
	if b.In {
		verb = "is reached by"
	}
	// The error of the runs is small beside that of a release, and must not be taken for it.
	where, meanError, chanceError := "", "standard error "+errorWords(b.MeanError, twoPlaces), "standard error "+errorWords(b.ChanceError, show.Percent)
	switch {
	case b.noisy():
		const unknown = "the error for the true network is unknown"
		where, meanError, chanceError = " of the noisy network", unknown, unknown
	case b.Release != nil:
		where, meanError, chanceError = " of the release", meanError+" from the runs alone", chanceError+" from the runs alone"
	}
	size = fmt.Sprintf("If each event%s passes on with probability %g, a node %s %.2f of the %d nodes on average (%s).", where, b.Transmission, verb, b.Mean, b.Nodes, meanError)
	if b.Chance == 0 && b.uncertain() { // which does not make the chance zero
		return size, fmt.Sprintf("In no run did an outbreak exceed %s of the nodes.", show.Percent(b.Share))
	}
	return size, fmt.Sprintf("The chance that a node %s more than %s of all is %s (%s).", verb, show.Percent(b.Share), show.Percent(b.Chance), chanceError)
}

func (b *outbreakSummary) statisticsRows() [][]string {
	return [][]string{
		{"Per node", "Mean", "Least", "Median", "90%", "Largest"},
		{"expected size", twoPlaces(b.Mean), twoPlaces(b.Min), twoPlaces(b.Median), twoPlaces(b.P90), twoPlaces(b.Max)},
	}
}

// topRows has a header, and the node last, where its length disturbs nothing.
func (b *outbreakSummary) topRows() [][]string {
	rows := [][]string{{"Expected size", "Standard error", "Above " + show.Percent(b.Share), "Node"}}
	for _, node := range b.Top {
		rows = append(rows, []string{twoPlaces(node.Size), errorWords(node.StandardError, twoPlaces), show.Percent(node.Chance), show.Text(node.Node)})
	}
	return rows
}

func (b *outbreakSummary) writeFigures(w io.Writer) {
	size, chance := b.answer()
	show.Rows(w, b.statisticsRows())
	writeHistogram(w, b.Distribution)
	if len(b.Top) > 0 && !b.Synthetic {
		fmt.Fprintln(w)
		show.Rows(w, b.topRows())
	}
	fmt.Fprintf(w, "\n%s\n%s\n", size, chance)
}

// amend puts expected sizes into the tables of a page's distribution and tail.
func (b *outbreakSummary) amend(distribution, tail *report.Section) {
	rows := b.statisticsRows()
	rows[0][slices.Index(rows[0], "90%")] = "90th percentile"
	distribution.Table = &report.Table{Header: rows[0], Rows: rows[1:]}
	distribution.Notes = []string{"The plots round each expected size to a whole number."}
	if tail.Table == nil {
		return
	}
	tail.Notes = []string{fmt.Sprintf("These nodes have the largest expected sizes. Above %s is the share of the runs in which the size was more than that share of all nodes.", show.Percent(b.Share))}
	rows = b.topRows()
	for i, row := range rows {
		rows[i] = append(row[3:], row[:3]...)
	}
	tail.Table = &report.Table{Header: rows[0], Rows: rows[1:]}
}
