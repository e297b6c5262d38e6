package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"
)

// tiny is added to a divisor that may be zero.
const tiny = 1e-9

// perMille rounds the figures of a manifest to three decimals.
const perMille = 1000

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func scaled(values []float64, factor float64) []float64 {
	products := make([]float64, len(values))
	for i, value := range values {
		products[i] = factor * value
	}
	return products
}

func square(x float64) float64 { return x * x }

// quickLog2 is within 0.002 of the base-2 logarithm of a positive number, at a fifth of the cost.
func quickLog2(x float64) float64 {
	const fractionBits, exponentBias = 52, 1023
	bits := math.Float64bits(x)
	f := float64(int64(bits%(1<<fractionBits))) / (1 << fractionBits)
	// The cubic is fitted to log2(1+f), and exact at both ends.
	const c0, c1 = 0.4229, 0.1563
	return float64(int64(bits>>fractionBits)-exponentBias) + f*(1+(1-f)*(c0-c1*f))
}

func dot(a, b []float64) (total float64) {
	for i := range a {
		total += a[i] * b[i]
	}
	return total
}

func squares(values []float64) (total float64) {
	for _, value := range values {
		total += square(value)
	}
	return total
}

func clamp(x, most float64) float64 { return min(max(x, 0), most) }

// quantile returns the value that a share q of them lie below. q must be less than 1.
func quantile(values []float64, q float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	if len(sorted) == 1 {
		return sorted[0]
	}
	low, part := math.Modf(q * float64(len(sorted)-1))
	return sorted[int(low)] + part*(sorted[int(low)+1]-sorted[int(low)])
}

// laplace returns noise like that of a reading. It is not fit to protect anything.
func laplace(scale float64, random *rand.Rand) float64 {
	return scale * (random.ExpFloat64() - random.ExpFloat64())
}
