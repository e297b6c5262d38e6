package attack

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Recurrence says how often each pair really meets, where hashing leaves many possible. A
// true pair keeps coming back, while one that only shares super-nodes with others does not.
type Recurrence struct {
	possible *Graph
	files    int
	pairOf   []int32 // for each contact
	rowOf    []int32 // for each contact and file
	rows     int
	ticks    float64
	// rates has the chance that each pair meets in a tick.
	rates []float64
}

// NewRecurrence finds the rates that best explain the rows, by expectation–maximisation.
// supernodes has each node's super-node in each file.
func NewRecurrence(ctx context.Context, possible *Graph, supernodes [][]uint32) (*Recurrence, error) {
	const rounds, start = 25, 1e-3 // the ranking has settled by then, from any low start
	const leastRate = 1e-12        // a rate of zero would be divided by
	r := &Recurrence{possible: possible, files: len(supernodes), rates: slices.Repeat([]float64{start}, len(possible.pairs()))}
	r.number(supernodes)
	silent, met := make([]float64, r.rows), make([]float64, len(r.rates))
	for range rounds {
		for row := range silent {
			silent[row] = 1
		}
		for c, p := range r.pairOf {
			for _, row := range r.rowsOf(c) {
				silent[row] *= 1 - r.rates[p]
			}
		}
		clear(met)
		for c, p := range r.pairOf {
			for _, row := range r.rowsOf(c) {
				met[p] += r.rates[p] / max(1-silent[row], r.rates[p])
			}
		}
		for p := range r.rates {
			r.rates[p] = max(met[p]/float64(r.files)/r.ticks, leastRate)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *Recurrence) rowsOf(contact int) []int32 { return r.rowOf[contact*r.files:][:r.files] }

// number gives each contact its pair and its rows.
func (r *Recurrence) number(supernodes [][]uint32) {
	g := r.possible
	r.pairOf, r.rowOf = make([]int32, 0, len(g.Contacts)), make([]int32, 0, len(g.Contacts)*r.files)
	for rest := g.Contacts; len(rest) > 0; r.ticks++ {
		var tick []Contact
		tick, rest = cutTick(rest, rest[0].T)
		rows := map[[3]uint32]int32{}
		for _, c := range tick {
			p, _ := slices.BinarySearch(g.pairs(), pair(c.U, c.V))
			r.pairOf = append(r.pairOf, int32(p))
			for file, of := range supernodes {
				key := [3]uint32{uint32(file), of[c.U], of[c.V]}
				if !g.Directed && key[1] > key[2] {
					key[1], key[2] = key[2], key[1]
				}
				if _, known := rows[key]; !known {
					rows[key], r.rows = int32(r.rows), r.rows+1
				}
				r.rowOf = append(r.rowOf, rows[key])
			}
		}
	}
}

// Likeliest returns contacts that explain every row, taking those of the busiest pairs first.
func (r *Recurrence) Likeliest() *Graph {
	g, order := r.possible, make([]int, len(r.pairOf))
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(g.Contacts[a].T, g.Contacts[b].T), cmp.Compare(r.rates[r.pairOf[b]], r.rates[r.pairOf[a]]))
	})
	var chosen []Contact
	explained := make([]bool, r.rows)
	for _, c := range order {
		if slices.ContainsFunc(r.rowsOf(c), func(row int32) bool { return !explained[row] }) {
			chosen = append(chosen, g.Contacts[c])
			for _, row := range r.rowsOf(c) {
				explained[row] = true
			}
		}
	}
	return NewGraph(g.Nodes, g.Directed, chosen)
}

// Surest names the pairs that are likeliest to have met, at most so many and no more than truth
// has. It returns how many did, and how many would by guessing. twins has, for each node, the
// number of nodes that no file tells apart from it, itself included.
func (r *Recurrence) Surest(most int, twins []int, truth *Graph, nodeOf Matching) (hits, named int64, byGuessing float64) {
	pairs, personOf := r.possible.pairs(), nodeOf.Inverse(r.possible.Nodes)
	order, chances := make([]int, len(pairs)), make([]float64, len(pairs))
	for p := range pairs {
		// Twins share their meetings, of which only one of them need have had any.
		u, v := ends(pairs[p])
		alike := float64(twins[u]) * float64(twins[v])
		order[p], chances[p] = p, -math.Expm1(-r.rates[p]*r.ticks*alike)/alike
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(chances[b], chances[a]) })
	for _, p := range order[:min(most, len(order), len(truth.pairs()))] {
		u, v := ends(pairs[p])
		if named++; personOf[u] != Nobody && personOf[v] != Nobody && truth.hasPair(personOf[u], personOf[v]) {
			hits++
		}
	}
	return hits, named, float64(named) * float64(len(truth.pairs())) / r.possible.allPairs()
}
