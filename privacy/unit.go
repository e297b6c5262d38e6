package privacy

// The units of protection, from the weakest to the strongest, as manifests and
// ledgers spell them.
const (
	// UnitEvent is for adding or removing one event.
	UnitEvent = "any one event"
	// UnitPair is for adding, removing or changing the events of one pair.
	UnitPair = "all events between any one pair of nodes"
	// UnitPerson is for adding or removing one node with all its events.
	UnitPerson = "any one person, with all their events"
)

// A strength orders the units.
type strength int

const (
	eventStrength strength = iota
	pairStrength
	personStrength
)

// strength goes by the mechanism where an entry does not name a known unit.
func (e Entry) strength() strength {
	switch {
	case e.Unit == UnitPerson:
		return personStrength
	case e.Unit == UnitPair, e.Unit != UnitEvent && e.Mechanism == Synthetic:
		return pairStrength
	default:
		return eventStrength
	}
}
