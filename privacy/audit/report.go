package audit

import (
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/binomial"
)

// The names of the attacks.
const (
	IdentifierScan = "identifier-scan"
	Reconstruction = "reconstruction"
	KnownEvents    = "known-events"
	Neighbourhood  = "neighbourhood"
	Linkage        = "linkage"
	// Recurrence is only for a release without noise whose hashing leaves contacts in doubt.
	Recurrence = "recurrence"
)

// A Report is what an audit found. It holds no real ID and no key material.
type Report struct {
	// Manifest has the protection that the release claims. It is nil if the
	// manifest is not valid.
	Manifest *release.Manifest `json:"-"`
	// Scored is set if the attacks were scored against the true events. No guarantee
	// then covers the report.
	Scored     bool        `json:"scored"`
	Violations []Violation `json:"violations"`
	// Exposure is nil if the release cannot be read.
	Exposure *Exposure `json:"exposure,omitempty"`
	// Every attack that applies is either in Attacks or in NotRun.
	Attacks []Attack `json:"attacks"`
	NotRun  []NotRun `json:"not_run"`
	// Bound is set for a release with noise.
	Bound *Bound `json:"risk_bound,omitempty"`
	// Copy is set if a release that claims to be synthetic was found to be made of the true events.
	Copy bool `json:"copy"`
	// OriginChecked is set if the release was opened under the signer that the options demand.
	OriginChecked bool `json:"origin_checked"`
}

// A Violation is something in the folder that the format does not allow.
type Violation struct {
	// Kind is one of those that docs/audit.md lists.
	Kind string `json:"kind"`
	// Path is within the folder, with a star for each word that could be an ID.
	Path    string `json:"path"`
	Problem string `json:"problem"`
	Remedy  string `json:"remedy"`
}

// A Score is how often an attack succeeds, as a share from 0 to 1.
type Score struct {
	Risk float64 `json:"risk"`
	// Low and High are the 95% Clopper–Pearson interval. For an attack that was not
	// scored against the truth, they are what the release's own counts allow.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Baseline is the risk of the same attack by guessing.
	Baseline float64 `json:"baseline"`
	// Risk is Hits out of Trials.
	Hits   int64 `json:"hits"`
	Trials int64 `json:"trials"`
}

// newScore takes the number of hits that guessing would give.
func newScore(hits, trials int64, byGuessing float64) Score {
	if trials == 0 {
		return Score{}
	}
	const tail = 0.025 // on each side of a 95% interval
	return Score{share(hits, trials), binomial.Lower(hits, trials, tail), binomial.Upper(hits, trials, tail), byGuessing / float64(trials), hits, trials}
}

func share(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }

// An Attack is one attack and its success. A low risk shows that this attack
// failed, not that every attack would.
type Attack struct {
	Name string `json:"name"`
	Score
	// Knows is what the attacker knows, and Measures is what Risk is a share of.
	Knows    string `json:"knows"`
	Measures string `json:"measures"`
	// Precision is the share of rebuilt contacts that are true, for [Reconstruction].
	Precision *float64 `json:"precision,omitempty"`
	// Variants is set for [KnownEvents], whose Score is that of the strongest.
	Variants []Variant `json:"variants,omitempty"`
	// Remedy names the option that would lower the risk.
	Remedy string `json:"remedy"`
	// CopyCheck is set if the release is synthetic, so that the attack can succeed only on a copy
	// of the data. A low Risk then says nothing of the noise: [Report.Bound] does.
	CopyCheck bool `json:"copy_check,omitempty"`
}

// A Variant is [KnownEvents] for an attacker who knows this many events.
type Variant struct {
	Events int `json:"events"`
	Score
}

// NotRun names an attack whose risk is unknown.
type NotRun struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
	// Failed is set if the release kept the attack from running, and is false if
	// only its input was not given.
	Failed bool `json:"failed"`
}

// Exposure is what anyone can count who holds the release.
type Exposure struct {
	// Files says, for each hash function, how the nodes share its super-nodes.
	Files []Sharing `json:"files"`
	// AllFiles counts nodes as together only if they are so in all K files.
	AllFiles Sharing `json:"all_files"`
	// Rebuilt is nil if the release allows too many contacts to list them.
	Rebuilt *Rebuilt `json:"rebuilt,omitempty"`
}

// Sharing describes groups of nodes that hashing does not tell apart.
type Sharing struct {
	// Mean and Largest are of the groups that are not empty.
	Mean    float64 `json:"mean"`
	Largest int     `json:"largest"`
	// Alone counts the nodes that are a group of their own.
	Alone int `json:"alone"`
}

// Rebuilt describes the network that joint fusion gets back under pseudonyms.
type Rebuilt struct {
	// Each count of contacts includes the one before.
	Certain  int64 `json:"certain_contacts"`
	Likely   int64 `json:"likely_contacts"`
	Possible int64 `json:"possible_contacts"`
	// These count the nodes that share with no other the times of their contacts,
	// or the degrees of their partners.
	UniqueByActivity      int `json:"unique_by_activity"`
	UniqueByNeighbourhood int `json:"unique_by_neighbourhood"`
}
