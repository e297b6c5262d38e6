package releaseview

import (
	"fmt"
	"strconv"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats/release"
)

// Section lists a release's parameters.
func (s *Summary) Section(scale timescale.Scale, originChecked bool) report.Section {
	signer, notes := "Signer, checked", []string{"Each hashed file puts the nodes into groups, its super-nodes, and does not tell those of one group apart."}
	if !originChecked {
		signer, notes = "Signer, as claimed", append(notes, cli.OriginUnchecked)
	}
	times := "only their order"
	if s.Tick != nil {
		times = "in ticks of " + scale.LikelyLength(*s.Tick)
		notes[0] += " A tick is the step to which times are rounded."
	}
	rows := [][]string{{"Protection", "pseudonymised, without noise"}}
	if p := s.Protection; p.Level == release.DifferentialPrivacy {
		rows = [][]string{
			{"Protection", fmt.Sprintf("differential privacy, mechanism %s, ε = %g, δ = %g", p.Mechanism, p.Epsilon, *p.Delta)},
			{"Protected", p.Unit}, {"Window", s.Window()},
		}
	}
	rows = append(rows, [][]string{
		{"Nodes", strconv.Itoa(s.Nodes)}, {"Hashed files", fmt.Sprintf("%d, of %d super-nodes each", s.Hashes, s.Supernodes)},
		{"Events", EventWords(s.Kind, s.Directed)}, {"Times", times},
		{"Encrypted", map[bool]string{false: "no", true: "yes"}[s.Encrypted]}, {signer, s.Signer}, {"Release ID", s.ID},
	}...)
	if s.Parts > 1 {
		rows = append(rows, []string{"Parts", fmt.Sprintf("%d: events were appended", s.Parts)})
	}
	if s.Minimal != nil {
		rows = append(rows, []string{"Kept", "minimal: " + MinimalWords(s.Minimal)})
	}
	return report.Section{Heading: "The release", Table: &report.Table{Rows: rows}, Notes: notes}
}
