package statistic

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// These serve the test of a whole run, which must import the mechanism.

var (
	Windows = windows
	Trials  = trials
)

func MeterWith(s *Summary, budget noise.Rate, perturb func(count int64, rate noise.Rate) int64) *Meter {
	return &Meter{summary: s, budget: budget, perturb: perturb}
}

// RandomNeighbours returns two networks that differ in one pair, in either way.
func RandomNeighbours(t *testing.T, w window.Window, random *rand.Rand) [2]*Summary {
	n := randomNeighbours(random)
	versions := []events{n.rest, slices.Concat(n.rest, n.one), slices.Concat(n.rest, n.other)}
	order := random.Perm(len(versions))
	return [2]*Summary{summarizeIn(t, w, versions[order[0]]), summarizeIn(t, w, versions[order[1]])}
}

const PersonUnit = personUnit

func PersonMeterWith(l *Log, budget noise.Rate, perturb func(counts []int64, rate noise.Rate) []int64) *PersonMeter {
	return &PersonMeter{log: l, budget: budget, perturb: perturb}
}

// RandomCrowds returns a network, and the same without one person, who is often a hub.
func RandomCrowds(t *testing.T, w window.Window, random *rand.Rand) (all, rest *Log) {
	list, nodes := randomCrowd(random)
	return logOf(t, w, list, random), logOf(t, w, without(list, random.Uint32N(1+random.Uint32N(nodes))), random)
}
