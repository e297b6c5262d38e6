package resultview

import (
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/release"
)

// errorUnknownNote stands in a figure, which may be shown without the text around it.
const errorUnknownNote = "Release with noise: the error is unknown"

func (s *Summary) noisy() bool {
	return s.Release != nil && s.Release.Protection.Level == release.DifferentialPrivacy
}

func (s *Summary) windowed() bool { return s.From != "" || s.To != "" }

// windowWords is empty without a window.
func (s *Summary) windowWords() string {
	var words []string
	if s.From != "" {
		words = append(words, "from "+s.scale.At(*s.result.From))
	}
	if s.To != "" {
		words = append(words, "up to "+s.scale.At(*s.result.To))
	}
	return strings.Join(words, " ")
}

// qualify says what a window, a curve or a transmission does to the worth of a release's figures.
func (s *Summary) qualify() {
	add := func(code, text string) { s.Warnings = append(s.Warnings, Warning{Code: code, Text: text}) }
	switch {
	case !s.Synthetic || s.result.Release.Margins == nil: // doubts has already said that there is no interval
	case s.windowed() || s.uncertain():
		s.Warnings = slices.DeleteFunc(s.Warnings, func(w Warning) bool { return w.Code == "error-unknown" })
		add("error-unknown", "The error of these figures is unknown, and may be manyfold: "+
			"the intervals of a synthetic release are calibrated only for its whole window, with every event passing on.")
	case s.curve != nil || s.outbreaks != nil:
		add("error-unknown", "The error of a curve, of its half time and of the chance of an outbreak is unknown, and may be manyfold: the intervals are calibrated only for the final sizes.")
	}
	if s.uncertain() && !s.noisy() {
		text := "A release keeps one event for each pair and time. If the owner's rows repeat, each was a chance to pass on, and the true sizes are larger."
		if !s.Release.ExactTimes {
			text = "A release keeps one event for each pair and tick, so --transmission is here the chance for a whole tick with any contact. " +
				"As a chance for each of the owner's events, it would give sizes that may be many times larger."
		}
		add("repeats-merged", text)
		s.Meaning = "The expected sizes are estimates. The only sure bounds are 1, and the upper bound with every event passing on."
	}
	if s.uncertain() && s.noisy() {
		s.Meaning += " The standard errors are only those of the runs."
	}
	if s.windowed() && s.Nodes == 0 {
		add("empty-window", "No event lies between --from and --to.")
	} else if s.windowed() && !s.noisy() {
		s.Meaning += " The nodes are those that may have an event in the window."
	}
	if s.windowed() || s.curve != nil {
		s.Times = s.scale.StoredMeaning()
	}
}
