// Package publishview shows an owner what a release costs and how good it is: before it is
// made, after, and in the ledger.
package publishview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

// Published is what publish prints.
type Published struct {
	Path    string               `json:"path"`
	Release *releaseview.Summary `json:"release"`
	Spent   Spent                `json:"spent"`
	// Meaning says what the ε of a release with noise means for someone in the data.
	Meaning string `json:"meaning,omitempty"`
	// Kept is set for a minimal release, which does not hold these counts.
	Kept *formats.Kept `json:"private_kept,omitempty"`
	// Accuracy is read off the raw events, and no guarantee covers it.
	Accuracy *Accuracy `json:"private_accuracy,omitempty"`
}

// New summarises a release that was written to path.
func New(path string, published *publisher.Published, clues timescale.Clues) *Published {
	s := &Published{Path: path, Release: releaseview.New(published.Manifest), Spent: NewSpent(published.Ledger), Kept: published.Kept}
	s.Release.Dated, s.Release.Scale = clues.Dated(), timescale.New(nil, clues)
	if p := published.Manifest.Protection; p.Level == release.DifferentialPrivacy {
		s.Meaning = meaningOfLoss(p.Unit, p.Epsilon, *p.Delta)
	}
	return s
}

// WriteText writes the summary for a terminal.
func (s *Published) WriteText(w io.Writer) {
	fmt.Fprintf(w, "Wrote %s.\n", show.Text(s.Path))
	s.Release.WriteText(w)
	if s.Meaning != "" {
		fmt.Fprintln(w, s.Meaning)
	}
	if s.Kept != nil {
		fmt.Fprintf(w, "%s stayed home. Those in the release are all real.\n", droppedWords(*s.Kept))
	}
	s.Spent.WriteText(w)
	if s.Accuracy != nil {
		s.Accuracy.writeTable(w, s.Release.Scale)
	}
}

// droppedWords is the subject of a sentence. It rounds down, so that 100% means all.
func droppedWords(k formats.Kept) string {
	dropped := func(all, kept int, what string) string {
		tenths := 1000 * int64(all-kept) / int64(max(all, 1))
		return fmt.Sprintf("%d.%d%% of the %s (%d of %d)", tenths/10, tenths%10, what, all-kept, all)
	}
	return dropped(k.Events, k.KeptEvents, "events") + " and " + dropped(k.Pairs, k.KeptPairs, "pairs")
}
