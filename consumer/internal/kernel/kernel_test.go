package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func sparseRows(random *rand.Rand, n int) []Row {
	rows := make([]Row, n)
	for i := range rows {
		for range 3 {
			rows[i][random.IntN(8)] |= random.Uint64()
		}
	}
	return rows
}

func randomOps(random *rand.Rand, rows, n int) []Op {
	ops := make([]Op, n)
	for i := range ops {
		ops[i] = NewOp(Kind(random.IntN(3)), random.Uint32N(uint32(rows)), random.Uint32N(uint32(rows))).WithMark(random.Uint32N(2))
	}
	return ops
}

func TestKernelsAgreeWithThePortableOne(t *testing.T) {
	for _, kernel := range native() {
		t.Run(kernel.Name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for length := range 200 {
				want := sparseRows(random, 1+random.IntN(100))
				want[0] = Row{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)}
				got, ops := slices.Clone(want), randomOps(random, len(want), length)
				sweepPortable(want, ops)
				if kernel.Sweep(got, ops); !slices.Equal(got, want) {
					t.Fatalf("Sweep differs on %d ops", length)
				}
				gates, n := make([]Gate, length), uint32(len(want))
				for i := range gates {
					gates[i] = NewGate(random.Uint32N(n), random.Uint32N(n), random.Uint32N(n))
				}
				joined := sparseRows(random, len(want))
				got = slices.Clone(joined)
				joinPortable(joined, gates)
				if kernel.Join(got, gates); !slices.Equal(got, joined) {
					t.Fatalf("Join differs on %d gates", length)
				}
				k := 1 + length%5
				picks, wantCounts := make([]uint32, length*k), make([]uint32, length)
				for i := range picks {
					picks[i], wantCounts[i/k] = random.Uint32N(uint32(len(want))), uint32(i)
				}
				gotCounts := slices.Clone(wantCounts)
				countPortable(want, picks, k, wantCounts)
				if kernel.Count(want, picks, k, gotCounts); !slices.Equal(gotCounts, wantCounts) {
					t.Fatalf("Count differs on %d nodes, k = %d", length, k)
				}
			}
		})
	}
}

func TestPortableKernel(t *testing.T) {
	rows := []Row{{1}, {2}, {4, 7: 1}, {8}}
	sweepPortable(rows, []Op{NewOp(Both, 0, 1), NewOp(Into, 2, 1), NewOp(Copy, 3, 0)})
	if want := []Row{{3}, {3}, {7, 7: 1}, {3}}; !slices.Equal(rows, want) {
		t.Errorf("rows = %v, want %v", rows, want)
	}
	counts := []uint32{10, 0}
	if countPortable(rows, []uint32{2, 2, 2, 3}, 2, counts); !slices.Equal(counts, []uint32{14, 2}) {
		t.Errorf("counts = %v, want [14 2]", counts)
	}
	rows = []Row{{1}, {2, 7: 1}, {4}}
	if joinPortable(rows, []Gate{NewGate(2, 0, 1)}); rows[2] != (Row{3, 7: 1}) {
		t.Errorf("the union is %v", rows[2])
	}
}

func BenchmarkSweep(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	rows, ops := sparseRows(random, 1<<15), randomOps(random, 1<<15, 1<<17)
	for _, kernel := range All() {
		b.Run(kernel.Name, func(b *testing.B) {
			for b.Loop() {
				kernel.Sweep(rows, ops)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(ops)), "ns/event")
		})
	}
}
