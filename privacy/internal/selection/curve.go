package selection

import (
	"math/big"

	"github.com/tempohash/tempohash/privacy/internal/noise"
)

// A curve walks the probabilities π(0) = 0, π(1), … with which a cell of that
// many events is kept:
//
//	π(n+1) = min(E·π(n) + δ, 1 − (1 − π(n) − δ)/E, 1)
//
// E is a lower bound of exp(ε). All values are multiples of 1/one, and each step
// rounds down, which can only tighten the two privacy inequalities.
type curve struct {
	words              int      // of 64 bits in each fraction
	one, growth, delta *big.Int // 1, E and δ
	count              int
	value              *big.Int // π(count)
}

const (
	// spareWords are kept beyond the whole words of zeros that δ begins with. Rounding δ then takes less than 2⁻⁶⁴ of it.
	spareWords = 2
	// Past ε = 1000, E·δ exceeds 1 for any δ that a float64 holds, so a larger ε would gain nothing.
	maxUsefulRate = 1000 * noise.One
)

func newCurve(epsilon, delta float64) *curve {
	exact := noise.Decimal(delta)
	c := &curve{words: spareWords + (exact.Denom().BitLen()-exact.Num().BitLen())/64, value: new(big.Int)}
	c.one = new(big.Int).Lsh(big.NewInt(1), uint(64*c.words))
	c.delta = new(big.Int).Mul(c.one, exact.Num())
	c.delta.Div(c.delta, exact.Denom())

	// Every partial sum of the series of exp is a lower bound.
	rate := big.NewInt(int64(min(noise.RateOf(epsilon), maxUsefulRate)))
	c.growth = new(big.Int)
	divisor, unit := new(big.Int), big.NewInt(int64(noise.One))
	for term := new(big.Int).Set(c.one); term.Sign() > 0; {
		c.growth.Add(c.growth, term)
		term.Mul(term, rate).Quo(term, divisor.Add(divisor, unit))
	}
	return c
}

// at returns π(count). count must not be less than in the call before.
func (c *curve) at(count int) noise.Probability {
	rising, falling := new(big.Int), new(big.Int)
	for ; c.count < count && c.value.Cmp(c.one) < 0; c.count++ {
		rising.Mul(c.value, c.growth).Div(rising, c.one).Add(rising, c.delta)
		// Div rounds down also when the dividend is negative.
		falling.Add(c.value, c.delta).Sub(falling, c.one).Mul(falling, c.one).Div(falling, c.growth).Add(falling, c.one)
		c.value.Set(c.one)
		for _, bound := range []*big.Int{rising, falling} {
			if bound.Cmp(c.value) < 0 {
				c.value.Set(bound)
			}
		}
	}
	return noise.NewProbability(c.value, c.words)
}
