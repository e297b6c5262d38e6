package attack

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The pruned search must agree with trying every node.
func TestNeighbourhoodAgainstBruteForce(t *testing.T) {
	random, total := rand.New(rand.NewPCG(1, 1)), int64(0)
	for round := range 200 {
		const nodes = 25
		var contacts, changed []Contact
		for time := range int64(random.IntN(90)) {
			c := Contact{U: random.Uint32N(nodes), T: time}
			c.V = (c.U + 1 + random.Uint32N(nodes-1)) % nodes
			if contacts = append(contacts, c); random.IntN(20) >= round%3 {
				changed = append(changed, c)
			}
		}
		truth, release := NewGraph(nodes, round%2 == 0, contacts), NewGraph(nodes, round%2 == 0, changed)
		wanted, published, same, want := truth.profiles(), release.profiles(), Unmatched(nodes), int64(0)
		for _, u := range release.Active() {
			same[u] = u
			gap := wanted[u].distance(&published[u], 1<<40)
			if !slices.ContainsFunc(release.Active(), func(x uint32) bool { return x != u && wanted[u].distance(&published[x], 1<<40) <= gap }) {
				want++
			}
		}
		got, err := Neighbourhood(t.Context(), truth, release, same)
		if total += got; err != nil || got != want {
			t.Fatalf("round %d: got %d, want %d (%v)", round, got, want, err)
		}
	}
	if total == 0 {
		t.Error("nobody was ever singled out")
	}
}

func TestReconstructNeedsDirectionAndTime(t *testing.T) {
	truth := NewGraph(3, true, []Contact{{0, 1, 0}, {1, 2, 0}, {0, 2, 1}})
	// One is right, one is reversed, and one is at another time.
	release := NewGraph(3, true, []Contact{{2, 1, 0}, {0, 1, 0}, {2, 0, 2}})
	if hits, _ := Reconstruct(truth, release, Matching{2, 1, 0}); hits != 1 {
		t.Error(hits)
	}
}
