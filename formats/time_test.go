package formats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func randomTime(random *rand.Rand) Time {
	t := Time{whole: int64(random.Uint64()) >> random.IntN(64)}
	if random.IntN(2) == 0 {
		t.frac = random.Uint64N(fracUnit)
	}
	return t
}

func TestTimeArithmeticAgainstBigNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	lowest, highest := Time{whole: math.MinInt64}.scaled(), Time{math.MaxInt64, fracUnit - 1}.scaled()
	for range 20000 {
		a, b := randomTime(random), randomTime(random)
		if want := a.scaled().Cmp(b.scaled()); a.Compare(b) != want || a.Before(b) != (want < 0) {
			t.Fatalf("%s and %s compare wrongly", a, b)
		}
		want := new(big.Int).Sub(a.scaled(), b.scaled())
		if want.Cmp(lowest) < 0 {
			want = lowest
		} else if want.Cmp(highest) > 0 {
			want = highest
		}
		if got := a.Sub(b); got.scaled().Cmp(want) != 0 {
			t.Fatalf("%s − %s = %s", a, b, got)
		}
		if back, err := ParseTime(a.String()); err != nil || back != a {
			t.Fatalf("%s reads back as %s, %v", a, back, err)
		}
		count, exact, ok := a.Div(b)
		if b.scaled().Sign() <= 0 {
			if ok {
				t.Fatalf("%s was divided by %s", a, b)
			}
			continue
		}
		quotient, rest := new(big.Int).DivMod(a.scaled(), b.scaled(), new(big.Int))
		if ok != quotient.IsInt64() || ok && (count != quotient.Int64() || exact != (rest.Sign() == 0)) {
			t.Fatalf("%s / %s = %d, %v, %v", a, b, count, exact, ok)
		}
	}
}

func TestWithinIncludesBothBounds(t *testing.T) {
	from, to := IntTime(2), IntTime(4)
	for n := range int64(7) {
		at := IntTime(n)
		got := [4]bool{at.Within(&from, &to), at.Within(&from, nil), at.Within(nil, &to), at.Within(nil, nil)}
		if want := [4]bool{n >= 2 && n <= 4, n >= 2, n <= 4, true}; got != want {
			t.Errorf("%d is within: %v, want %v", n, got, want)
		}
	}
}
