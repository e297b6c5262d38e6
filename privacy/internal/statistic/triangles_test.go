package statistic

import (
	"slices"
	"testing"
)

func TestTriangles(t *testing.T) {
	checkValues(t, Triangles(), slices.Concat(star(0, 1, 4, 0), meet(2, 1, 5, 6)), 0.25-float64(triangleUnit/65)/triangleUnit)
	// Each end is in a clique, and is about to have too many partners to count.
	var cliques events
	for end := range uint32(2) {
		first := 100 + 100*end
		cliques = append(cliques, star(end, first, mostPartners, 0)...)
		for i := range uint32(mostPartners) {
			cliques = append(cliques, star(first+i, first, i, 0)...)
		}
	}
	checkBound(t, Triangles(), neighbours{cliques, meet(0, 1, 0), meet(1, 0, 9)})
}
