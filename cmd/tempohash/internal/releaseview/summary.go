// Package releaseview describes a release to a reader, in a terminal and on a page.
package releaseview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// A Summary is what a manifest says, without its list of files.
type Summary struct {
	ID         string             `json:"id"`
	Signer     string             `json:"signer"`
	Kind       formats.Kind       `json:"kind,omitempty"`
	Directed   bool               `json:"directed"`
	Nodes      int                `json:"nodes"`
	Hashes     int                `json:"hashes"`
	Supernodes int                `json:"supernodes"`
	Parts      int                `json:"parts"`
	Tick       *formats.Time      `json:"tick,omitempty"`
	ExactTimes bool               `json:"exact_times"`
	Encrypted  bool               `json:"encrypted"`
	Protection release.Protection `json:"protection"`
	Minimal    *release.Minimal   `json:"minimal,omitempty"`
	// Dated is set by whoever knows that the window is one of dates.
	Dated bool `json:"-"`
	// Scale writes the tick. Whoever knows more of the times than the manifest says may replace it.
	Scale timescale.Scale `json:"-"`
}

// New summarises a manifest.
func New(m *release.Manifest) *Summary {
	return &Summary{
		ID: m.Salt, Signer: m.Signer, Kind: m.Kind, Directed: m.Directed, Nodes: m.Nodes, Hashes: m.Hashes, Supernodes: m.Supernodes, Parts: m.Parts(),
		Tick: m.Tick, ExactTimes: m.ExactTimes, Encrypted: m.Encrypted, Protection: m.Protection, Minimal: m.Minimal, Scale: timescale.New(m, timescale.Clues{}),
	}
}

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) {
	times := "times as ranks"
	if s.Tick != nil {
		times = "times in ticks of " + s.Scale.LikelyLength(*s.Tick)
	}
	if s.Parts > 1 {
		times += fmt.Sprintf(", %d parts", s.Parts)
	}
	if s.Encrypted {
		times += ", encrypted"
	}
	fmt.Fprintf(w, "Release: %d nodes, K = %d files of %d super-nodes, %s, %s.\n", s.Nodes, s.Hashes, s.Supernodes, EventWords(s.Kind, s.Directed), times)
	if p := s.Protection; p.Level == release.DifferentialPrivacy {
		fmt.Fprintf(w, "Differential privacy: mechanism %s, ε = %g, δ = %g, window %s. It protects %s.\n", p.Mechanism, p.Epsilon, *p.Delta, s.Window(), p.Unit)
	} else if s.Minimal != nil {
		fmt.Fprintln(w, "This release has no noise: it is pseudonymised, not anonymous. Whoever holds its files can rebuild its events, and who reaches whom.")
		fmt.Fprintf(w, "It is minimal: it has %s, and answers nothing else.\n", MinimalWords(s.Minimal))
	} else {
		fmt.Fprintln(w, "This release has no noise: it is pseudonymised, not anonymous. Whoever holds its files can rebuild the network.")
	}
}

// Window is for a release with noise.
func (s *Summary) Window() string {
	return timescale.Window(*s.Protection.From, *s.Protection.To, s.Dated)
}

// IsSynthetic reports whether there is a release, and its nodes are made up.
func IsSynthetic(m *release.Manifest) bool {
	return m != nil && m.Protection.Mechanism == privacy.Synthetic
}
