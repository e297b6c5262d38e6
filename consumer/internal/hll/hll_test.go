package hll

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
)

func names(prefix, n int) (ids []string) {
	for u := range n {
		ids = append(ids, fmt.Sprint(prefix, "/", u))
	}
	return ids
}

// union returns the estimate for the first count of the nodes.
func union(t *testing.T, ids []string, count, precision int) int {
	t.Helper()
	var ops []kernel.Op
	for u := range uint32(count) {
		ops = append(ops, kernel.NewOp(kernel.Into, 0, u))
	}
	sizes, err := Estimate(t.Context(), Job{IDs: ids, Precision: precision, Rows: len(ids), Sizes: 1, Run: func(_ context.Context, s *Stripe) error {
		s.Apply(ops)
		s.Read(0, 0)
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return sizes[0]
}

// textbook keeps a number for each register.
func textbook(ids []string, precision int) float64 {
	registers := make([]int, 1<<precision)
	for _, id := range ids {
		digest := sha256.Sum256([]byte(id))
		hash := binary.BigEndian.Uint64(digest[:])
		r := &registers[hash>>(64-precision)]
		*r = max(*r, bits.LeadingZeros64(hash<<precision)+1)
	}
	m, sum, empty := float64(len(registers)), 0.0, 0.0
	for _, r := range registers {
		if r == 0 {
			empty++
		} else {
			sum += math.Pow(2, -float64(r))
		}
	}
	sum += empty
	for k := 1.0; k < 60; k++ {
		sum += m * math.Pow(empty/m, math.Pow(2, k)) * math.Pow(2, k-1)
	}
	return m * m / (2 * math.Ln2 * sum)
}

func TestUnaryRegistersGiveTheTextbookEstimate(t *testing.T) {
	ids := names(1, 6000)
	for precision := MinPrecision; precision <= MaxPrecision; precision += 4 {
		for _, count := range []int{1, 2, 17, 300, 3000} {
			if got, want := union(t, ids, count, precision), min(6000, textbook(ids[:count], precision)); math.Abs(float64(got)-want) > 0.501 {
				t.Errorf("precision %d, %d nodes: estimate %d, want %.2f", precision, count, got, want)
			}
		}
	}
}

// Over 100 hashes, a sound sketch has a bias of five standard errors of the mean,
// or a spread 1.4 times its own, less than once in 100,000 runs.
func TestErrorIsAsStated(t *testing.T) {
	const precision, hashes = 8, 100
	for _, count := range []int{100, 700, 3000} {
		var sum, squares float64
		for hash := range hashes {
			relative := float64(union(t, names(hash, count*3/2), count, precision))/float64(count) - 1
			sum, squares = sum+relative, squares+relative*relative
		}
		stated := StandardError(precision)
		if bias, spread := sum/hashes, math.Sqrt(squares/hashes); math.Abs(bias) > stated/2 || spread > 1.4*stated || spread < stated/2 {
			t.Errorf("%d nodes: bias %.4f and spread %.4f, but the standard error is %.4f", count, bias, spread, stated)
		}
	}
}

func TestEstimatesStayWithinTheNodes(t *testing.T) {
	for hash := range 50 {
		if size := union(t, names(hash, 40), 40, MinPrecision); size < 1 || size > 40 {
			t.Fatalf("estimate %d among 40 nodes", size)
		}
	}
}
