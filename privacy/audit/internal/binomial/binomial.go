// Package binomial gives the exact confidence bounds of Clopper and Pearson.
package binomial

import "gonum.org/v1/gonum/mathext"

// Lower returns a bound that exceeds the true rate with a chance of at most alpha.
func Lower(hits, trials int64, alpha float64) float64 {
	if hits <= 0 {
		return 0
	}
	// The library's own inverse loses its way far out in the tail.
	low, high := 0.0, float64(hits)/float64(trials)
	const halvings = 60 // more than the 53 bits of a float64
	for range halvings {
		if middle := (low + high) / 2; mathext.RegIncBeta(float64(hits), float64(trials-hits+1), middle) > alpha {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// Upper returns a bound that the true rate exceeds with a chance of at most alpha.
func Upper(hits, trials int64, alpha float64) float64 {
	return 1 - Lower(trials-hits, trials, alpha)
}
