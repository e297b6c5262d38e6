package releaseview

import (
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// Direction is "directed" or "undirected".
func Direction(directed bool) string {
	if directed {
		return "directed"
	}
	return "undirected"
}

// EventWords names the kind of event only if that is not the usual one.
func EventWords(kind formats.Kind, directed bool) string {
	switch {
	case kind == formats.Instants:
		return Direction(directed)
	case kind.Grouped():
		return kind.Words()
	default:
		return Direction(directed) + " " + kind.Words()
	}
}

// MinimalWords says what a minimal release holds.
func MinimalWords(m *release.Minimal) string {
	return fmt.Sprintf("only enough events to keep who reaches whom, under %s ties", m.Ties)
}

// Protection explains a release's claim to someone who does not know the terms.
func Protection(p release.Protection) string {
	switch p.Mechanism {
	case privacy.Synthetic:
		reach := "A person with many partners is protected less."
		if p.Unit == privacy.UnitPerson {
			reach = "It holds however many partners they have."
		}
		return "The release is a made-up network, drawn from noisy statistics of the real one. The noise limits what it can reveal about " +
			p.Unit + ". A smaller ε is a tighter limit. " + reach
	case privacy.Select:
		return "The release holds real people under pseudonyms, and those of their contacts that were often repeated. The noise limits what it can reveal about " +
			p.Unit + ", but does not hide a repeated contact. Treat it as personal data."
	}
	return "Names are replaced by pseudonyms and no noise is added, so whoever holds the files can rebuild who met whom, and in what order. Treat it as personal data."
}
