package audit

import (
	"context"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
)

// surestPairs is how many pairs the attacker names. Fewer would be right by luck too often.
const surestPairs = 100

// If hashing leaves at most one contact in fewInDoubt in doubt, a harder attack has little to add.
const fewInDoubt = 20

// coarse reports whether hashing leaves more than that in doubt.
func (r *Rebuilt) coarse() bool { return fewInDoubt*r.Certain < (fewInDoubt-1)*r.Likely }

// scoreCoarse attacks a release harder than joint fusion does, which looks at each time alone.
func (r *Report) scoreCoarse(ctx context.Context, t truth, resources formats.Resources) error {
	possible := make([]attack.Contact, 0, r.Exposure.Rebuilt.Possible)
	err := consumer.Rebuild(ctx, t.Release, t.nodes, resources, func(block []consumer.Contact) error {
		for _, c := range block {
			possible = append(possible, attack.Contact{U: c.U, V: c.V, T: c.T})
		}
		return nil
	})
	if err != nil {
		return err
	}
	recurrence, err := attack.NewRecurrence(ctx, attack.NewGraph(t.graph.Nodes, t.graph.Directed, possible), t.nodes.Supernodes)
	if err != nil {
		return err
	}
	// All that select keeps is true by design, and its risk is how much it keeps.
	if t.Manifest.Protection.Level == release.Pseudonymised {
		r.record(Attack{Name: Recurrence, Score: newScore(recurrence.Surest(surestPairs, t.twins(), t.unpruned, t.byKey))})
	}
	t.view = new(*t.view)
	t.graph = recurrence.Likeliest()
	_, err = r.score(ctx, &t)
	return err
}

// twins counts, for each node, those that no file tells apart from it.
func (v *view) twins() []int {
	sizes, twins := make([]int, len(v.group)), make([]int, len(v.group))
	for _, group := range v.group {
		sizes[group]++
	}
	for node, group := range v.group {
		twins[node] = sizes[group]
	}
	return twins
}
