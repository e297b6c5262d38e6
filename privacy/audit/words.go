package audit

import (
	"slices"

	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/inspect"
)

// identifier is the kind of violation that a real ID in the folder is.
const identifier = "identifier"

var attackNames = []string{IdentifierScan, Reconstruction, KnownEvents, Neighbourhood, Linkage}

var descriptions = map[string]struct{ knows, measures, withoutNoise string }{
	IdentifierScan: {"the IDs", "IDs found in the files", ""},
	Reconstruction: {"nothing", "true contacts rebuilt", "Publish with --epsilon. Fewer --hashes or --supernodes only blur the contacts, and cost accuracy."},
	KnownEvents:    {"up to 4 of a person's events, roughly in time", "people singled out", "Publish with --epsilon, or with a longer --tick."},
	Neighbourhood:  {"how many partners each of a person's partners has", "people singled out", "Publish with --epsilon. A longer --tick hardly helps."},
	Linkage:        {"a second release", "pseudonyms linked", "Publish with --epsilon. A new key does not help."},
	Recurrence:     {"nothing", "the pairs named as surest to have met", "Publish with --epsilon. Fewer --hashes or --supernodes do not hide a pair that meets again and again."},
}

const afresh = "Publish again into an empty folder, and send that folder unchanged."

// record enters an attack in the report, with its words. Of two tries it keeps the better.
func (r *Report) record(a Attack) {
	d := descriptions[a.Name]
	a.Knows, a.Measures, a.Remedy = d.knows, d.measures, d.withoutNoise
	switch {
	case a.Name == IdentifierScan:
		a.Remedy = afresh
	case r.Manifest.Minimal != nil:
		if a.Remedy = "Publish with --epsilon, in place of --minimal."; a.Name != Reconstruction && a.Name != Recurrence {
			a.Knows += ", and just what the pruning keeps"
		} else if !r.Scored {
			a.Measures = "the published contacts rebuilt"
		}
	case r.Manifest.Protection.Mechanism == privacy.Select:
		a.Remedy = "Publish with --mechanism synthetic, or with a lower --epsilon or --delta."
	case r.Manifest.Protection.Mechanism == privacy.Synthetic:
		a.Remedy, a.CopyCheck = "Publish with a lower --epsilon. If the risk stays far above guessing, run `tempohash audit dp`.", true
		if r.Copy {
			a.Remedy = afresh
		}
	}
	if i := slices.IndexFunc(r.Attacks, func(tried Attack) bool { return tried.Name == a.Name }); i < 0 {
		r.Attacks = append(r.Attacks, a)
	} else if a.Risk > r.Attacks[i].Risk {
		r.Attacks[i] = a
	}
}

func (r *Report) violate(kind, path, problem string) {
	remedy := afresh
	switch kind {
	case inspect.UnlistedFile:
		remedy = "Move it out of the folder. `tempohash verify` prints its full name."
	case inspect.SecretKey:
		remedy = "Move it out of the folder. If the folder was ever shared, make a new key with `tempohash keygen`."
	}
	r.Violations = append(r.Violations, Violation{kind, path, problem, remedy})
}
