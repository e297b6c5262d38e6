package statistic_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/synthetic"
)

// This follows the proof on the real code. Given the same noisy answers, a neighbour must
// be asked the same questions, yield the same model, and have answers whose likelihood
// differs by at most exp(ε).
func TestWholeRunStaysWithinEpsilon(t *testing.T) {
	type question struct {
		count, answer int64
		rate          noise.Rate
	}
	random, sampler, worst := rand.New(rand.NewPCG(3, 4)), noise.New(rand.NewPCG(5, 6)), 0.0
	for trial := range statistic.Trials(600, 100) {
		budget, w := noise.RateOf([]float64{0.05, 1, 8, 100, 3000}[trial%5]), statistic.Windows[random.IntN(len(statistic.Windows))]
		w.Directed = trial%2 == 0
		networks := statistic.RandomNeighbours(t, w, random)
		var asked []question
		model := synthetic.Measure(statistic.MeterWith(networks[0], budget, func(count int64, rate noise.Rate) int64 {
			asked = append(asked, question{count, count + sampler.Laplace(rate), rate})
			return asked[len(asked)-1].answer
		}), w)
		var loss noise.Rate
		twin := synthetic.Measure(statistic.MeterWith(networks[1], budget, func(count int64, rate noise.Rate) int64 {
			if len(asked) == 0 || asked[0].rate != rate {
				t.Fatal("the questions depend on the raw data")
			}
			q := asked[0]
			asked, loss = asked[1:], loss+rate*noise.Rate(max(count-q.count, q.count-count))
			return q.answer
		}), w)
		// Models hold functions, which can be printed but not compared.
		if len(asked) > 0 || fmt.Sprint(*model) != fmt.Sprint(*twin) {
			t.Fatal("the model depends on more than the noisy answers")
		}
		worst = max(worst, float64(loss)/float64(budget))
	}
	if worst > 1 || worst < 0.7 {
		t.Errorf("the worst loss is %v of the budget, want just under all of it", worst)
	}
}

// The same for a person. A survey's loss is its rate times the range of the changes, zero included.
func TestWholeCensusStaysWithinEpsilon(t *testing.T) {
	type survey struct {
		counts, answers []int64
		rate            noise.Rate
	}
	random, sampler, worst := rand.New(rand.NewPCG(3, 4)), noise.New(rand.NewPCG(5, 6)), 0.0
	for trial := range statistic.Trials(40, 4) {
		budget, w := noise.RateOf([]float64{3000, 8, 100, 1}[trial%4]), statistic.Windows[random.IntN(len(statistic.Windows))]
		w.Directed = trial%3 == 0
		all, rest := statistic.RandomCrowds(t, w, random)
		var asked []survey
		model := synthetic.MeasurePerson(statistic.PersonMeterWith(all, budget, func(counts []int64, rate noise.Rate) []int64 {
			answers := noise.Range(sampler, rate, len(counts))
			for i, count := range counts {
				answers[i] += count
			}
			asked = append(asked, survey{counts, answers, rate})
			return answers
		}), w)
		var loss noise.Rate
		twin := synthetic.MeasurePerson(statistic.PersonMeterWith(rest, budget, func(counts []int64, rate noise.Rate) []int64 {
			if len(asked) == 0 || asked[0].rate != rate || len(asked[0].counts) != len(counts) {
				t.Fatal("the questions depend on the raw data")
			}
			var low, high int64
			s := asked[0]
			for i, count := range counts {
				low, high = min(low, s.counts[i]-count), max(high, s.counts[i]-count)
			}
			if low < 0 || high > statistic.PersonUnit {
				t.Fatalf("trial %d: a survey's counts change by %d to %d", trial, low, high)
			}
			asked, loss = asked[1:], loss+rate*noise.Rate(high-low)
			return s.answers
		}), w)
		// Functions and matrices print as their addresses.
		addresses := regexp.MustCompile("0x[0-9a-f]+")
		if len(asked) > 0 || addresses.ReplaceAllString(fmt.Sprint(*model), "") != addresses.ReplaceAllString(fmt.Sprint(*twin), "") {
			t.Fatal("the model depends on more than the noisy answers")
		}
		worst = max(worst, float64(loss)/float64(budget))
	}
	if worst > 1 || worst < 0.7 && !testing.Short() {
		t.Errorf("the worst loss is %v of the budget, want just under all of it", worst)
	}
}
