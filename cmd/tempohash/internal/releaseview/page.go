package releaseview

import (
	"fmt"
	"strconv"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/formats/release"
)

// Section lists a release's parameters.
func (s *Summary) Section(originChecked bool) report.Section {
	signer := "Signer, as claimed"
	if originChecked {
		signer = "Signer, checked"
	}
	times := "only their order"
	if s.Tick != nil {
		times = "in ticks of " + s.Tick.String()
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
		{"Events", EventWords(s.Kind, s.Directed)}, {"Times", times}, {"Parts", strconv.Itoa(s.Parts)},
		{"Encrypted", map[bool]string{false: "no", true: "yes"}[s.Encrypted]}, {signer, s.Signer}, {"Release ID", s.ID},
	}...)
	if s.Minimal != nil {
		rows = append(rows, []string{"Kept", "minimal: " + MinimalWords(s.Minimal)})
	}
	return report.Section{Heading: "The release", Table: &report.Table{Rows: rows}}
}
