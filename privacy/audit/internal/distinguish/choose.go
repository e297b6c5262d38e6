package distinguish

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A rule fires on an output whose weighted sum of features reaches a threshold. It
// should do so more often on the network of one side.
type rule struct {
	name      string
	weights   features
	threshold float64
	side      int
	// epsilon is about the bound that it would give.
	epsilon float64
}

func (r *rule) score(f *features) (sum float64) {
	for i, weight := range r.weights {
		sum += float64(weight) * float64(f[i])
	}
	return sum
}

func (r *rule) count(samples []features) (fired int64) {
	for i := range samples {
		if r.score(&samples[i]) >= r.threshold {
			fired++
		}
	}
	return fired
}

// alarmQuantile is about how many standard deviations a normal value exceeds with the chance
// that one bound may be wrong, alarm/2.
const alarmQuantile = 5.1

// choose tries each feature alone, and all together, in both directions. The rule will be
// scored on so many trials.
func choose(samples [2][]features, delta float64, trials int) rule {
	z := alarmQuantile * math.Sqrt(float64(len(samples[0]))/float64(trials))
	rules := []rule{{name: "a weighted sum of counts of nodes and events", weights: discriminant(samples)}}
	for i := range len(features{}) {
		r := rule{name: featureName(i)}
		r.weights[i] = 1
		rules = append(rules, r)
	}
	best := rule{epsilon: math.Inf(-1)}
	// A single feature wins a tie, since it is easier to explain.
	for _, r := range slices.Concat(rules[1:], rules[:1]) {
		var scores [2][]float64
		for side := range scores {
			for i := range samples[side] {
				scores[side] = append(scores[side], r.score(&samples[side][i]))
			}
			slices.Sort(scores[side])
		}
		for range 2 {
			for r.side = range scores {
				if r.tune(scores[r.side], scores[1-r.side], delta, z); r.epsilon > best.epsilon {
					best = r
				}
			}
			negate(r.weights[:])
			for side := range scores {
				negate(scores[side])
				slices.Reverse(scores[side])
			}
		}
	}
	return best
}

func negate[T float32 | float64](values []T) {
	for i := range values {
		values[i] = -values[i]
	}
}

// tune sets the threshold, given the sorted scores on the rule's side and on the
// other. Wilson's bounds at z deviations stand in for the exact ones, which are slow.
func (r *rule) tune(own, other []float64, delta, z float64) {
	n := float64(len(own))
	wilson := func(hits int, z float64) float64 {
		k := float64(hits)
		return (k + z*z/2 + z*math.Sqrt(k*(n-k)/n+z*z/4)) / (n + z*z)
	}
	ratio, below := -1.0, 0
	for i, threshold := range own {
		if i > 0 && own[i-1] == threshold {
			continue
		}
		for below < len(other) && other[below] < threshold {
			below++
		}
		if bound := (wilson(len(own)-i, -z) - delta) / wilson(len(other)-below, z); bound > ratio {
			ratio, r.threshold = bound, threshold
		}
	}
	const leastRatio = 1e-9 // keeps the logarithm finite for a rule that shows nothing
	r.epsilon = math.Log(max(ratio, leastRatio))
}

// discriminant returns the weights of Fisher's linear discriminant.
func discriminant(samples [2][]features) (weights features) {
	const (
		size = len(weights)
		// leastShift is in standard errors. Hardly any feature gets so far by chance.
		leastShift = 4
		// ridge is added to each variance. It is small beside that of a count.
		ridge = 0.01
	)
	shift, scatter := mat.NewVecDense(size, nil), mat.NewSymDense(size, nil)
	for side, sign := range []float64{-1, 1} {
		rows := mat.NewDense(len(samples[side]), size, nil)
		for run := range samples[side] {
			for i, value := range &samples[side][run] {
				rows.Set(run, i, float64(value))
				shift.SetVec(i, shift.AtVec(i)+sign*float64(value)/float64(len(samples[side])))
			}
		}
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, rows, nil)
		scatter.AddSym(scatter, &covariance)
	}
	for i := range size {
		// A feature that hardly differs would only be fitted to the noise.
		if standard := math.Sqrt(scatter.At(i, i) / float64(len(samples[0]))); math.Abs(shift.AtVec(i)) < leastShift*standard {
			shift.SetVec(i, 0)
			for j := range size {
				scatter.SetSym(i, j, 0)
			}
		}
		// Some features are constant, and some are sums of others, which would leave no solution.
		scatter.SetSym(i, i, scatter.At(i, i)+ridge)
	}
	var factors mat.Cholesky
	var solution mat.VecDense
	if factors.Factorize(scatter) && factors.SolveVecTo(&solution, shift) == nil {
		for i := range weights {
			weights[i] = float32(solution.AtVec(i))
		}
	}
	return weights
}
