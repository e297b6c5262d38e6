package noise

import "math/rand/v2"

// Range returns so many integers z, with a probability proportional to exp(−rate·R). R is their
// range with zero among them: max(0, z…) − min(0, z…). Each is clamped to ±[Limit].
//
// This is the noise for counts that all move the same way, by at most Δ each. Such a move changes
// R by at most Δ, however many counts there are, so it costs rate·Δ. The time grows as
// exp(rate·count/2): scale the counts up so that rate·count is about 1 or less.
//
// R is the sum of the gaps between the numbers in sorted order. So the sampler draws an order
// of z and the zero, and a geometric variable for each gap. It starts again if two equal
// numbers are not in the order of their indices. Each z thus comes from exactly one order and list of gaps.
func Range(sampler Sampler, rate Rate, count int) []int64 {
	random, gaps := rand.New(sampler), make([]int64, count)
	for {
		order, zero, sorted := random.Perm(count+1), 0, true // the index count stands for the zero
		for i := range gaps {
			gaps[i] = geometric(sampler, rate)
			sorted = sorted && (gaps[i] > 0 || order[i] < order[i+1])
			if order[i+1] == count {
				zero = i + 1
			}
		}
		if !sorted {
			continue
		}
		z := make([]int64, count+1)
		for i := zero; i < count; i++ {
			z[order[i+1]] = z[order[i]] + min(gaps[i], Limit-z[order[i]])
		}
		for i := zero; i > 0; i-- {
			z[order[i-1]] = z[order[i]] - min(gaps[i-1], Limit+z[order[i]])
		}
		return z[:count]
	}
}

// geometric returns k ≥ 0 with a probability proportional to exp(−rate·k).
func geometric(sampler Sampler, rate Rate) int64 {
	for {
		if k := sampler.Laplace(rate); k >= 0 {
			return k
		}
	}
}
