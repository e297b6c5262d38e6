package resultview

import (
	"fmt"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// methodsSection says how a release's result came about, in words that a paper can use.
func (s *Summary) methodsSection(version string) report.Section {
	kind, waits, p := "out", "with no limit on waiting", s.Release.Protection
	if s.In {
		kind = "in"
	}
	if s.MaxWait != nil {
		waits = "that wait at most " + s.scale.Length(*s.MaxWait) + " between events"
	}
	text := []string{fmt.Sprintf("We computed %s-component sizes along %s time-respecting paths %s, using tempohash %s and the component-matrix "+
		"algorithm of Vaudaine, Borgnat, Gonçalves, Gribonval and Karsai (arXiv:2307.04890).", kind, releaseview.Direction(s.Directed), waits, version)}
	add := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }
	if s.Kind != formats.Instants {
		add("The network consists of %s.", s.Kind.Words())
	}
	if s.Ties == consumer.Chain {
		add("A path could use any number of simultaneous events.")
	}
	if s.windowed() {
		add("We used the events %s, and the %d nodes that may have had one of them.", s.windowWords(), s.Nodes)
	}
	if s.uncertain() {
		add("Each event passed on with probability %g, independently, and sizes are means of %d runs.", s.outbreaks.Transmission, s.outbreaks.Runs)
	}
	if p.Level == release.DifferentialPrivacy {
		add("The data owner released the events from %s under (ε = %g, δ = %g)-differential privacy for %s, with the %s mechanism (release %.12s).",
			s.Release.Window(), p.Epsilon, *p.Delta, p.Unit, p.Mechanism, s.Release.ID)
	} else {
		add("The data owner released the events without noise, under pseudonyms, in %d hashed files (release %.12s).", s.Release.Hashes, s.Release.ID)
	}
	if s.Release.Minimal != nil {
		add("The release held %s.", releaseview.MinimalWords(s.Release.Minimal))
	}
	if s.Release.Tick != nil {
		add("Times were kept in ticks of %s.", s.scale.Length(*s.Release.Tick))
	}
	switch u := s.Uncertainty; {
	case u != nil && u.Unanswerable != "":
		add("The release could not answer this question. %s", u.Unanswerable)
	case u != nil:
		add("The release is a synthetic network, fitted to noisy statistics of the real one. We estimate the true mean size at %.1f nodes (%s interval %s).", s.Mean, show.Level(u), show.Interval(u.Mean))
		add("The interval allows for the noise and for the error of the model. It was calibrated on public networks, and is not a proved bound.")
	case p.Level == release.DifferentialPrivacy:
		add("The mean size in the noisy network is %.1f nodes. Its error for the true network is unknown.", s.Mean)
	case s.uncertain():
		add("We estimate the mean size at %.1f nodes, counting a pair's events within one tick or rank as one.", s.Mean)
	case s.Fusion == consumer.Intersect:
		add("The mean size is at most %.1f nodes.", s.Mean)
	case s.boundsMeet():
		add("The mean size is %.1f nodes, and the release leaves no size in doubt.", s.Mean)
	default:
		add("The mean size is %.1f nodes, and is certain to lie between %.1f and %.1f.", s.Mean, s.Lower.Mean, s.Upper.Mean)
	}
	if s.curve != nil {
		add("%s", s.halfWords())
	}
	return report.Section{Heading: "For a methods section", Text: []string{strings.Join(text, " ")}}
}
