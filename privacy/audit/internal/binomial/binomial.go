// Package binomial gives the exact confidence bounds of Clopper and Pearson.
package binomial

import "gonum.org/v1/gonum/mathext"

// Lower returns a bound that exceeds the true rate with a chance of at most alpha.
func Lower(hits, trials int64, alpha float64) float64 {
	if hits <= 0 {
		return 0
	}
	return mathext.InvRegIncBeta(float64(hits), float64(trials-hits+1), alpha)
}

// Upper returns a bound that the true rate exceeds with a chance of at most alpha.
func Upper(hits, trials int64, alpha float64) float64 {
	return 1 - Lower(trials-hits, trials, alpha)
}
