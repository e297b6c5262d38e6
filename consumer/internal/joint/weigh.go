package joint

import "slices"

// weigh sets the odds of a tick's contacts, whose rows are in m.images. It
// reports whether every row has a contact behind it, as in any true release.
func (m *matcher) weigh(contacts []Contact) (sound bool) {
	images := func(contact int) []uint32 { return m.images[contact*m.k:][:m.k] }
	for c := range contacts {
		for j, row := range images(c) {
			m.behind[j][row]++
		}
	}
	if slices.ContainsFunc(m.behind, func(counts []uint32) bool { return slices.Contains(counts, 0) }) {
		return false
	}
	unsure := len(contacts)
	for c := range contacts {
		for j, row := range images(c) {
			if m.behind[j][row] == 1 {
				contacts[c].Odds = Certain
				unsure--
				break
			}
		}
	}
	if unsure == 0 {
		return true
	}
	// From here on a count of zero means that the row is explained. A greedy cover
	// takes first the contacts that explain the most.
	explain := func(c int) {
		for j, row := range images(c) {
			m.behind[j][row] = 0
		}
	}
	for c := range contacts {
		if contacts[c].Odds == Certain {
			explain(c)
		}
	}
	for need := m.k; need > 0; need-- {
		for c := range contacts {
			gain := 0
			for j, row := range images(c) {
				gain += int(min(1, m.behind[j][row]))
			}
			if gain >= need {
				contacts[c].Odds = Likely
				explain(c)
			}
		}
	}
	return true
}
