package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
)

const (
	// maxTargets is the most people whose events are tried. It gives an interval of ±1.6%.
	maxTargets = 4000
	// periods is how finely a synthetic network without ticks is compared in time.
	periods = 100
)

// unscoredReconstruction needs no truth, since without noise a certain contact is
// a true one, and there are as many true ones as rows at least.
func (r *Report) unscoredReconstruction() {
	m, counts := r.Manifest, r.Exposure.Rebuilt
	if m.Protection.Level != release.Pseudonymised {
		return
	}
	rows := counts.Certain
	for j := range m.Hashes {
		rows = max(rows, min(m.Rows(j), counts.Likely)) // parts that share a tick may repeat a row
	}
	score := Score{
		Risk: share(counts.Certain, counts.Likely), Low: share(counts.Certain, counts.Possible), High: share(counts.Certain, rows),
		Hits: counts.Certain, Trials: counts.Likely,
	}
	r.record(Attack{Name: Reconstruction, Score: score})
}

// score runs the attacks that need one release, and returns each person's node.
func (r *Report) score(ctx context.Context, t *truth) (attack.Matching, error) {
	nodeOf, copied, err := t.nodeOf(ctx)
	if err != nil {
		return nil, err
	}
	r.Copy = r.Copy || copied
	r.record(t.reconstruction(nodeOf, copied))

	// The order of the pseudonyms is random, and does not depend on the input's.
	people := t.ranked.Active()
	slices.SortFunc(people, func(a, b uint32) int { return cmp.Compare(t.pseudonyms[a], t.pseudonyms[b]) })
	singledOut := func(hits int64, among []uint32) Score {
		present := int64(0)
		for _, person := range among {
			if nodeOf[person] != attack.Nobody {
				present++
			}
		}
		return newScore(hits, int64(len(among)), share(present, int64(t.graph.Nodes)))
	}

	targets := people[:min(len(people), maxTargets)]
	hits, err := attack.KnownEvents(ctx, t.ranked, t.clock, t.graph, nodeOf, targets)
	if err != nil {
		return nil, err
	}
	known := Attack{Name: KnownEvents}
	for i, events := range attack.Known {
		variant := Variant{events, singledOut(hits[i], targets)}
		if known.Variants = append(known.Variants, variant); variant.Risk >= known.Risk {
			known.Score = variant.Score
		}
	}
	r.record(known)

	nearest, err := attack.Neighbourhood(ctx, t.ranked, t.graph, nodeOf)
	r.record(Attack{Name: Neighbourhood, Score: singledOut(nearest, people)})
	return nodeOf, err
}

func (t *truth) reconstruction(nodeOf attack.Matching, copied bool) Attack {
	actual, rebuilt := t.timed, t.graph
	if t.synthetic() && t.Manifest.Tick == nil && !copied {
		coarse := func(g *attack.Graph) *attack.Graph {
			return g.Retimed(func(rank int64) int64 { return scale(rank, periods, g.Span()) })
		}
		actual, rebuilt = coarse(actual), coarse(rebuilt)
	}
	hits, byGuessing := attack.Reconstruct(actual, rebuilt, nodeOf)
	if copied {
		hits = attack.Copied(actual, rebuilt, nodeOf)
	}
	dropped := len(t.unpruned.Contacts) - len(t.ranked.Contacts)
	return Attack{
		Name: Reconstruction, Score: newScore(hits, int64(len(actual.Contacts)+dropped), byGuessing),
		Precision: new(share(hits, int64(len(rebuilt.Contacts)))),
	}
}

// link matches the pseudonyms of two releases. The second may be of other events:
// only the people whom both share can be linked.
func (r *Report) link(ctx context.Context, t *truth, nodeOf attack.Matching, options Options) error {
	other, err := openOther(ctx, options)
	if errors.Is(err, release.ErrDamaged) {
		// Not wrapped, or it would count as damage to the release under audit.
		return errors.New("--against: " + cause(err) + ": audit that release first")
	} else if err != nil {
		return fmt.Errorf("--against: %w", err)
	}
	otherNodeOf, _, err := other.nodeOf(ctx)
	if err != nil {
		return err
	}
	right := nodeOf.Inverse(t.graph.Nodes).Then(otherNodeOf)
	try := func(ours, theirs *attack.Graph) {
		guesses := attack.Link(ours, theirs, other.find(t.nodes.Pseudonyms))
		r.record(Attack{Name: Linkage, Score: newScore(guesses.Agree(right), int64(ours.Nodes), share(right.Len(), int64(theirs.Nodes)))})
	}
	try(t.graph, other.graph)
	ours, err := t.prunedLike(ctx, other, options)
	if err != nil {
		return err
	}
	theirs, err := other.prunedLike(ctx, t, options)
	if err != nil {
		return err
	}
	if ours != t.graph || theirs != other.graph {
		try(ours, theirs)
	}
	return ctx.Err()
}

func openOther(ctx context.Context, options Options) (*truth, error) {
	v, err := openView(ctx, options.Against, options.Open)
	if err != nil {
		return nil, err
	}
	if err := checkKey(v.Manifest, options.Key); err != nil {
		return nil, err
	}
	if _, err := v.rebuild(ctx, options.Resources); err != nil {
		return nil, err
	}
	return newTruth(ctx, v, options)
}
