package release

import "github.com/tempohash/tempohash/formats"

// Reachability is the one value of [Minimal.Intact]: who reaches whom, over all
// the events and with no waiting limit.
const Reachability = "reachability"

// Minimal says that a release has only some of the events, and what those keep intact.
// It answers nothing else. How many were dropped is not recorded.
type Minimal struct {
	Intact string `json:"intact"`
	// Ties is the rule under which that holds: strict or chain.
	Ties string `json:"ties"`
}

// Chains reports whether the rule for ties is chain.
func (m *Minimal) Chains() bool { return m.Ties == "chain" }

func (m *Manifest) validMinimal() bool {
	return m.Minimal == nil || m.Minimal.Intact == Reachability && (m.Minimal.Ties == "strict" || m.Minimal.Chains()) &&
		m.Protection.Level == Pseudonymised && m.Kind == formats.Instants && m.Tick == nil && m.Sealed == nil && m.Parts() == 1
}
