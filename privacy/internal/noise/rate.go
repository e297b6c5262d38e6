package noise

import (
	"math/big"
	"strconv"
)

// A Rate is an amount of privacy loss in units of 1/[One]. Shares of it are
// integers, so they add up without rounding.
type Rate uint64

// One is the Rate of ε = 1. It leaves 48 bits for small shares of a small ε, and 16 for a large one.
const One Rate = 1 << 48

// MinEpsilon is the least ε that is accepted. Shares of a smaller one would round to no Rate at all.
const MinEpsilon = 1e-9

// maxRate is far past the point where noise is all but certain to be zero for a count of whole nodes or pairs.
// The sum of two such rates still fits in a Rate.
const maxRate = 1 << 14 * One

// RateOf returns the largest Rate that is at most the decimal epsilon.
func RateOf(epsilon float64) Rate {
	exact := Decimal(epsilon)
	scaled := new(big.Int).Mul(exact.Num(), big.NewInt(int64(One)))
	if scaled.Div(scaled, exact.Denom()); !scaled.IsUint64() {
		return maxRate
	}
	return min(Rate(scaled.Uint64()), maxRate)
}

// Scale returns 1/rate, about the mean magnitude of Laplace noise at this rate.
func (r Rate) Scale() float64 { return float64(One) / float64(r) }

// Decimal returns the shortest decimal that reads as x, which is the number
// that the user typed: 1/10 for 0.1. x must be finite.
func Decimal(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return exact
}
