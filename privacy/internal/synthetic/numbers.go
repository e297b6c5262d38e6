package synthetic

import "math"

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
