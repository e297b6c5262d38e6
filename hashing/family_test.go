package hashing

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func counting(from byte) []byte {
	raw := make([]byte, keyBytes)
	for i := range raw {
		raw[i] = from + byte(i)
	}
	return raw
}

func fixedKey() *Key { return keyOf(counting(0)) }

func TestFieldArithmeticAgreesWithBigIntegers(t *testing.T) {
	check := func(a, b, c uint64) {
		want := new(big.Int).Mul(big.NewInt(int64(a)), big.NewInt(int64(b)))
		want.Mod(want.Add(want, big.NewInt(int64(c))), big.NewInt(prime))
		if got := mulAddMod(a, b, c); got != want.Uint64() {
			t.Fatalf("%d·%d + %d = %d, want %d", a, b, c, got, want)
		}
	}
	edges := []uint64{0, 1, 2, 1<<32 - 1, 1 << 32, 1<<33 - 2, 1 << 60, prime - 2, prime - 1}
	for _, a := range edges {
		for _, b := range edges {
			for _, c := range edges {
				check(a, b, c)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		check(random.Uint64N(prime), random.Uint64N(prime), random.Uint64N(prime))
	}
}

// The vectors were computed from docs/formats.md with Python and OpenSSL.
func TestPinnedVectors(t *testing.T) {
	for _, v := range []struct {
		id         string
		supernodes int
		pseudonym  uint64
		images     []uint32
	}{
		{"alice", 1000, 0x848ef27861bb1494, []uint32{320, 758, 823, 606, 141}},
		{"", 1000, 0x917d250ff0cd814b, []uint32{772, 433, 495, 528, 375}},
		{"42", 7, 0x81aee9d01fbb2b71, []uint32{1, 3, 4, 4, 4}},
		{"Zoë 東京", 2147483647, 0xd26421e86f1d3873, []uint32{1422666702, 588800350, 1230734723, 1317192505, 8619360}},
	} {
		family := must(fixedKey().Family(counting(32), 5, v.supernodes))
		if p, images := family.Pseudonym(v.id), family.AppendSupernodes(nil, v.id); p != v.pseudonym || !slices.Equal(images, v.images) {
			t.Errorf("%q gives %#x and %v, want %#x and %v", v.id, p, images, v.pseudonym, v.images)
		}
	}
	if got, want := fixedKey().PublicKey().String(), "RWT/P81b1bMDlcTOlIwyg2d1zKrD/NkY3HiAsQEfL3mcHIN1JhvyVKW1"; got != want {
		t.Errorf("the public key is %s, want %s", got, want)
	}
}

// uniform applies Pearson's test with a false-alarm rate of 10⁻⁶, by Laurent and
// Massart's bound on the upper tail of χ².
func uniform(counts []int) bool {
	total, statistic := 0, 0.0
	for _, count := range counts {
		total += count
	}
	expected := float64(total) / float64(len(counts))
	for _, count := range counts {
		statistic += (float64(count) - expected) * (float64(count) - expected) / expected
	}
	freedom, x := float64(len(counts)-1), math.Log(1e6)
	return statistic <= freedom+2*math.Sqrt(freedom*x)+2*x
}

// Counting all K images at once shows too that the functions are independent.
func TestSequentialIDsSpreadEvenly(t *testing.T) {
	for _, c := range []struct{ hashes, supernodes, cells int }{{1, 1000, 1000}, {1, 256, 256}, {5, 3, 243}} {
		family, counts := must(fixedKey().Family(counting(32), c.hashes, c.supernodes)), make([]int, c.cells)
		for id := range 50_000 {
			cell := 0
			for _, image := range family.AppendSupernodes(nil, strconv.Itoa(id)) {
				cell = cell*c.supernodes + int(image)
			}
			counts[cell]++
		}
		if !uniform(counts) {
			t.Errorf("%d functions into %d super-nodes are not uniform", c.hashes, c.supernodes)
		}
	}
}

// independent draws functions, spoils each, and tests the images of four inputs.
func independent(inputs [4]uint64, spoil func(*thorupZhang)) bool {
	const supernodes = 4
	random, material := rand.NewChaCha8([32]byte{4}), make([]byte, coefficientBytes)
	counts := make([]int, supernodes*supernodes*supernodes*supernodes)
	for range 30_000 {
		_, _ = random.Read(material)
		a, cell := newThorupZhang(material), 0
		spoil(&a)
		for _, x := range inputs {
			cell = cell*supernodes + int(a.hash(x, supernodes))
		}
		counts[cell]++
	}
	return uniform(counts)
}

func TestFourInputsHashIndependently(t *testing.T) {
	// The halves of these form a rectangle, which defeats simple tabulation.
	rectangle := [4]uint64{1<<32 | 5, 1<<32 | 9, 2<<32 | 5, 2<<32 | 9}
	square := [4]uint64{0, 1, 1 << 32, 1<<32 | 1}
	for _, inputs := range [][4]uint64{rectangle, square, {0, 1, 2, 3}, {0, 1<<32 - 1, 1<<64 - 1<<32, 1<<64 - 1}} {
		if !independent(inputs, func(*thorupZhang) {}) {
			t.Errorf("the images of %#x depend on each other", inputs)
		}
	}
	if independent(rectangle, func(a *thorupZhang) { a[2] = [4]uint64{} }) {
		t.Error("the test passes a family without its third polynomial")
	}
}

func TestFamilyRefusesBadParameters(t *testing.T) {
	for _, c := range [][3]int{{15, 1, 1}, {32, 0, 1}, {32, 1, 0}, {32, 1, -1}} {
		if _, err := fixedKey().Family(make([]byte, c[0]), c[1], c[2]); err == nil {
			t.Errorf("salt length, hashes and super-nodes %v pass", c)
		}
	}
}

func TestSealOpensOnlyWithItsKeyAndSalt(t *testing.T) {
	key, salt, note := fixedKey(), counting(32), []byte("the last time")
	sealed := key.Seal(salt, note)
	if got, err := key.Unseal(salt, sealed); err != nil || !bytes.Equal(got, note) {
		t.Fatalf("got %q, %v", got, err)
	}
	if bytes.Contains(sealed, note) || bytes.Equal(sealed, key.Seal(salt, note)) {
		t.Error("the seal shows the note, or that two notes are equal")
	}
	_, otherKey := NewKey().Unseal(salt, sealed)
	if _, otherSalt := key.Unseal(counting(33), sealed); otherKey == nil || otherSalt == nil {
		t.Error("another key or salt opens the seal")
	}
	for length := range sealed {
		if _, err := key.Unseal(salt, sealed[:length]); err == nil {
			t.Fatalf("the first %d bytes open", length)
		}
	}
}

// What is printed cannot hold the secret if it is the same for any secret.
func TestSecretsNeverPrint(t *testing.T) {
	key := fixedKey()
	type holder struct {
		Key    *Key
		hidden Key
	}
	printed := func() (all string) {
		family := must(key.Family(counting(32), 2, 10))
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
			for _, value := range []any{key, *key, holder{key, *key}, []*Key{key}, family, *family} {
				all += fmt.Sprintf(verb, value) + "\n"
			}
		}
		return all
	}
	before := printed()
	*key.secret = string(counting(100))
	if after := printed(); before != after {
		t.Errorf("printing depends on the secret:\n%s", after)
	}
}
