package distinguish

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// The network of the synthetic mechanism shows only a part of what it measured. So the attacks here
// run it on a crowd, and then put each question of that run to the same meter again and again, on
// neighbours. The guarantee covers any such list of questions.

const (
	// mostProbes is more than there are statistics. They share the false alarms of one attack.
	mostProbes = 32
	// A signal is the number of nodes times ε, by which the mechanism chooses what to read. At
	// everySignal it reads every statistic.
	everySignal = 10_000
	// wholeRuns times Runs is the size of the attack on all readings together. It must show
	// small losses one by one, and a reading costs far less than a run.
	wholeRuns = 3
	// perQuestion is about how much of each reading's ε that attack loses to its confidence bounds.
	perQuestion = 0.05
	// Hubs of these sizes fill the caps of a small run, and of a large one.
	smallHub, largeHub = 128, 1024
)

// fewSignals are the signals at which a few statistics get the whole budget.
var fewSignals = []float64{30, 60, 100, 150, 200, 300}

// Together names all readings of a run in a [Probe].
const Together = "all"

// A Probe is an attack on the noisy readings of one statistic, or on all [Together].
type Probe struct {
	Statistic string
	// Reach is how far the neighbours move it, as a share of the bound that its noise is made for.
	// For all together it is the loss that the scales of the noise imply, as a share of ε.
	Reach float64
	Result
}

// record returns the questions that one run of the mechanism asks. It spares the rest of the run
// by cancelling it, which a mechanism that is watched notices only after its last reading.
func (t Target) record(ctx context.Context, raw sketch, directed bool) (asked []statistic.Question, err error) {
	run, stop := context.WithCancel(ctx)
	defer stop()
	_, err = t.Mechanism(statistic.Watch(run, func(q statistic.Question) {
		if stop(); t.Tamper != nil {
			q = t.Tamper(q)
		}
		asked = append(asked, q)
	}), raw.network(), windowUpTo(end, directed))
	switch {
	case ctx.Err() != nil || err != nil && !errors.Is(err, context.Canceled):
		return nil, cmp.Or(ctx.Err(), err)
	case asked == nil:
		return nil, errors.New("the mechanism read nothing through its meter, so it cannot be tested: report this as a bug")
	}
	return asked, nil
}

// AttackTogether finds a budget that is overspent. Each kind of neighbours gets the run in which it
// loses the most, and the worst of all gets the most trials.
func (t Target) AttackTogether(ctx context.Context, person bool) (probes []Probe, err error) {
	candidates := []Neighbours{turned()}
	if person {
		candidates = worstPeople(smallHub)
	}
	type plan struct {
		duels      []duel
		loss, gain float64
	}
	subjects, err := subjectsOf(ctx, candidates)
	if err != nil {
		return nil, err
	}
	var plans []plan
	for _, signal := range fewSignals {
		asked, err := t.record(ctx, crowdOf(signal, t.Epsilon), t.Directed)
		if err != nil {
			return nil, err
		}
		for _, s := range subjects {
			var p plan
			for _, q := range asked {
				if d := newDuel(q, s, everyPart); d.differs() {
					loss := d.loss()
					p = plan{append(p.duels, d), p.loss + loss, p.gain + max(loss-perQuestion, 0)}
				}
			}
			if p.duels != nil {
				plans = append(plans, p)
			}
		}
	}
	slices.SortStableFunc(plans, func(a, b plan) int { return cmp.Compare(b.gain, a.gain) })
	trials, alpha := wholeRuns*t.Runs, alarm/2
	if person {
		trials *= 2 // one noise for many counts shows its size less clearly
	}
	for _, p := range plans {
		name := p.duels[0].name
		if slices.ContainsFunc(probes, func(done Probe) bool { return done.Neighbours == name }) {
			continue
		}
		// The readings are independent, so their losses add up.
		var best Result
		sum := 0.0
		for i, d := range p.duels {
			t.Resources.Report("attacking all readings", int64(i), int64(len(p.duels)))
			r, err := d.fight(ctx, trials, alpha/float64(len(p.duels)))
			if err != nil {
				return nil, err
			}
			if sum += r.Epsilon; i == 0 || r.Epsilon > best.Epsilon {
				best = r
			}
		}
		best.Epsilon, best.Feature = sum, fmt.Sprintf("the %d noisy readings of one run, and most of all %s", len(p.duels), best.Feature)
		probes, trials, alpha = append(probes, Probe{Together, p.loss / t.Epsilon, best}), t.FewRuns(), alpha/2
	}
	return probes, nil
}

// AttackEach finds noise that is missing, and a bound that is too low.
func (t Target) AttackEach(ctx context.Context, person bool) (probes []Probe, err error) {
	worst := worstPairs()
	if person {
		worst = map[string][]Neighbours{Together: worstPeople(largeHub)}
	}
	var duels []duel
	subjects := map[string][]subject{}
	for name, candidates := range worst {
		if subjects[name], err = subjectsOf(ctx, candidates); err != nil {
			return nil, err
		}
	}
	// Some statistics are read only with a direction.
	for _, directed := range slices.Compact([]bool{t.Directed, true}) {
		asked, err := t.record(ctx, crowdOf(everySignal, t.Epsilon), directed)
		if err != nil {
			return nil, err
		}
		for _, q := range asked {
			for i, part := range q.Parts {
				candidates := slices.Concat(subjects[part.Name], subjects[Together])
				if candidates == nil {
					return nil, fmt.Errorf("the audit has no neighbours for the statistic %s: report this as a bug", part.Name)
				}
				for _, s := range candidates {
					duels = keepWorst(duels, newDuel(q, s, i))
				}
			}
		}
	}
	for i, d := range duels {
		t.Resources.Report("attacking each statistic", int64(i), int64(len(duels)))
		r, err := d.fight(ctx, t.FewRuns(), alarm/float64(len(duels)))
		if err != nil {
			return nil, err
		}
		probes = append(probes, Probe{d.statistic(), d.reach(), r})
	}
	return probes, nil
}

// keepWorst keeps one duel for each statistic: the first of those that reach the farthest.
func keepWorst(duels []duel, d duel) []duel {
	i := slices.IndexFunc(duels, func(kept duel) bool { return kept.statistic() == d.statistic() })
	if i < 0 {
		return append(duels, d)
	}
	if d.reach() > duels[i].reach()+Rounding {
		duels[i] = d
	}
	return duels
}
