package noise

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// falseAlarm is the most that one comparison fails for a correct sampler. This
// file makes fewer than 100 of them.
const falseAlarm = 1e-11

const draws = 200_000

// checkShare compares hits with Bernstein's bound for a binomial count.
func checkShare(t *testing.T, what string, hits int, p float64) {
	t.Helper()
	l := math.Log(2 / falseAlarm)
	if slack := math.Sqrt(2*draws*p*(1-p)*l) + 2*l/3; math.Abs(float64(hits)-draws*p) > slack {
		t.Errorf("%s: %d of %d draws, want %.0f ± %.0f", what, hits, draws, draws*p, slack)
	}
}

func TestLaplaceDistribution(t *testing.T) {
	samplers := map[Rate]*Exact{One / 3: System(), One: New(rand.NewPCG(1, 2)), One * 5 / 2: New(rand.NewPCG(3, 4)), 7: System()}
	for rate, sampler := range samplers {
		values := make([]int64, draws)
		for i := range values {
			values[i] = sampler.Laplace(rate)
		}
		for _, scales := range []float64{0, 0.3, 0.7, 1, 2, 3, 6} {
			k, above, below := 1+int64(scales*rate.Scale()), 0, 0
			for _, value := range values {
				if value >= k {
					above++
				} else if value <= -k {
					below++
				}
			}
			tail := math.Exp(-float64(k)/rate.Scale()) / (1 + math.Exp(-1/rate.Scale()))
			checkShare(t, "upper tail", above, tail)
			checkShare(t, "lower tail", below, tail)
		}
	}
}

// Noise made by scaling a float64 would leave the low bits of a large value empty.
func TestLaplaceFillsLowBits(t *testing.T) {
	sampler, residues := New(rand.NewPCG(5, 6)), [4]int{}
	for range draws {
		residues[sampler.Laplace(1)&3]++
	}
	for _, hits := range residues {
		checkShare(t, "residue", hits, 0.25)
	}
}

func TestBernoulliDistribution(t *testing.T) {
	sampler := System()
	for _, sixteenths := range []int64{0, 1, 8, 13, 16} {
		p, hits := NewProbability(new(big.Int).Lsh(big.NewInt(sixteenths), 124), 2), 0
		for range draws {
			if sampler.Bernoulli(p) {
				hits++
			}
		}
		checkShare(t, "true", hits, float64(sixteenths)/16)
	}
}

type script []uint64

func (s *script) Uint64() (word uint64) {
	word, *s = (*s)[0], (*s)[1:]
	return word
}

func TestBernoulliIsExactInTheLastBit(t *testing.T) {
	p := NewProbability(big.NewInt(5), 2)
	for drawn, want := range map[[2]uint64]bool{{0, 4}: true, {0, 5}: false, {1, 0}: false} {
		if got := New(&script{drawn[0], drawn[1]}).Bernoulli(p); got != want {
			t.Errorf("drawing %v gave %v", drawn, got)
		}
	}
}

func TestRateNeverExceedsEpsilon(t *testing.T) {
	for epsilon, want := range map[float64]Rate{0.1: One / 10, 0.3: One * 3 / 10, 2: 2 * One, MinEpsilon: One / 1e9, 1e9: maxRate, math.MaxFloat64: maxRate} {
		if got := RateOf(epsilon); got != want {
			t.Errorf("RateOf(%v) = %d, want %d", epsilon, got, want)
		}
	}
}

func BenchmarkLaplace(b *testing.B) {
	sampler := System()
	for b.Loop() {
		sampler.Laplace(One / 1000)
	}
}
