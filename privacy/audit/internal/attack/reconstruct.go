package attack

// Reconstruct returns how many true contacts the release has under this matching
// of people to its nodes, and how many an attacker could expect who guessed as
// many pairs at each time. The two graphs must have one clock.
func Reconstruct(truth, release *Graph, nodeOf Matching) (hits int64, byGuessing float64) {
	wanted := make([]Contact, 0, len(truth.Contacts))
	for _, c := range truth.Contacts {
		if u, v := nodeOf[c.U], nodeOf[c.V]; u != Nobody && v != Nobody {
			wanted = append(wanted, Contact{u, v, c.T})
		}
	}
	wanted = Tidy(wanted, truth.Directed)
	for guessed := release.Contacts; len(wanted) > 0 && len(guessed) > 0; {
		var a, b []Contact
		t := min(wanted[0].T, guessed[0].T)
		a, wanted = cutTick(wanted, t)
		b, guessed = cutTick(guessed, t)
		byGuessing += float64(len(a)) * float64(len(b)) / release.allPairs()
		for len(a) > 0 && len(b) > 0 {
			switch order := a[0].Compare(b[0]); {
			case order < 0:
				a = a[1:]
			case order > 0:
				b = b[1:]
			default:
				a, b, hits = a[1:], b[1:], hits+1
			}
		}
	}
	return hits, byGuessing
}

func cutTick(contacts []Contact, t int64) (tick, rest []Contact) {
	n := 0
	for n < len(contacts) && contacts[n].T == t {
		n++
	}
	return contacts[:n], contacts[n:]
}
