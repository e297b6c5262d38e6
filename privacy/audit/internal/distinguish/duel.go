package distinguish

import (
	"context"
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// Rounding is far more than floating point adds to a score or a reach, and far less than any fault.
const Rounding = 1e-6

// A subject is two neighbours, ready to be measured.
type subject struct {
	name  string
	sides [2]*statistic.Subject
}

func subjectsOf(ctx context.Context, candidates []Neighbours) (subjects []subject, err error) {
	for _, n := range candidates {
		s := subject{name: n.Name}
		for side, events := range n.sides {
			if s.sides[side], err = statistic.NewSubject(ctx, events.network(), windowUpTo(end, false)); err != nil {
				return nil, err
			}
		}
		subjects = append(subjects, s)
	}
	return subjects, nil
}

// everyPart stands for all parts of a question.
const everyPart = -1

// A duel tells two neighbours apart by the answers to one question. The attacker knows both,
// and so the exact answers, and asks which of them makes the noisy one likelier.
type duel struct {
	subject
	question statistic.Question
	from, to int // the parts that the attacker looks at
	exact    [2][][]float64
}

func newDuel(q statistic.Question, s subject, part int) duel {
	d := duel{subject: s, question: q, from: part, to: part + 1}
	if part == everyPart {
		d.from, d.to = 0, len(q.Parts)
	}
	for side, network := range s.sides {
		for _, p := range q.Parts[d.from:d.to] {
			d.exact[side] = append(d.exact[side], p.Exact(network))
		}
	}
	return d
}

func (d duel) statistic() string { return d.question.Parts[d.from].Name }

func (d duel) differs() bool { return d.reach() > 0 }

// distance returns how far answers are from the exact ones of a side, each part in its own scale.
func (d duel) distance(answers []statistic.Answer, side int, scratch []float64) (float64, []float64) {
	scratch = scratch[:0]
	for part, a := range answers {
		for i, value := range a.Values {
			scratch = append(scratch, (value-d.exact[side][part][i])/a.Scale)
		}
	}
	return d.question.Norm(scratch), scratch
}

// gap returns how far the sides are from each other, in the given scale of each part.
func (d duel) gap(scale func(part int) float64) float64 {
	var answers []statistic.Answer
	for part, values := range d.exact[1] {
		answers = append(answers, statistic.Answer{Values: values, Scale: scale(d.from + part)})
	}
	gap, _ := d.distance(answers, 0, nil)
	return gap
}

// reach is how far the neighbours move the exact answers, as a share of what the proof allows.
func (d duel) reach() float64 {
	return d.gap(func(part int) float64 { return d.question.Parts[part].Bound })
}

// loss is the ε between the sides, if the noise is as the meter says.
func (d duel) loss() float64 {
	answers := d.question.Ask(d.sides[0])
	return d.gap(func(part int) float64 { return answers[part].Scale })
}

// scores returns, sorted, the log-likelihood ratios of so many fresh answers on each side.
func (d duel) scores(ctx context.Context, draws int) (scores [2][]float64, err error) {
	var scratch []float64
	for side, network := range d.sides {
		for range draws {
			if err := ctx.Err(); err != nil {
				return scores, err
			}
			var distances [2]float64
			answers := d.question.Ask(network)[d.from:d.to]
			for other := range distances {
				distances[other], scratch = d.distance(answers, other, scratch)
			}
			// The highest ratio is a common one, and must not be split by the last bits.
			scores[side] = append(scores[side], math.Round((distances[0]-distances[1])/Rounding))
		}
		slices.Sort(scores[side])
	}
	return scores, nil
}

// fight chooses a threshold on a few draws, and scores it on fresh ones.
func (d duel) fight(ctx context.Context, trials int, alpha float64) (Result, error) {
	const fewer = 4 // one threshold takes fewer draws to choose than to score
	pilot, err := d.scores(ctx, trials/fewer)
	if err != nil {
		return Result{}, err
	}
	var r rule
	r.tune(pilot[1], pilot[0], 0, alarmQuantile/math.Sqrt(fewer)) // as sure as the trials will be
	scores, err := d.scores(ctx, trials)
	if err != nil {
		return Result{}, err
	}
	fired := func(side int) int64 {
		below, _ := slices.BinarySearch(scores[side], r.threshold)
		return int64(trials - below)
	}
	result := Result{Neighbours: d.name, Feature: "the reading of " + d.statistic(), Hits: fired(1), FalseHits: fired(0), Trials: int64(trials)}
	result.Epsilon = result.lowerBound(0, alpha)
	return result, nil
}
