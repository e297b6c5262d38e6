package consumer

import "github.com/tempohash/tempohash/consumer/internal/joint"

// roles says of each node of a directed release whether it ever sends, and ever
// receives, for certain. One tick cannot know that. It is nil if undirected.
type roles []uint8

const (
	sends = 1 << iota
	receives
)

func (r roles) note(contacts []joint.Contact) {
	for i := 0; r != nil && i < len(contacts); i++ {
		if c := &contacts[i]; c.Odds == joint.Certain {
			r[c.U] |= sends
			r[c.V] |= receives
		}
	}
}

// contradict reports that a contact would give a node a role that it is otherwise
// never seen in. Such a guess is mostly wrong, and changes many sizes.
func (r roles) contradict(c joint.Contact) bool {
	return r != nil && (r[c.U] == receives || r[c.V] == sends)
}
