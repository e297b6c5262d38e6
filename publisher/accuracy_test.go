package publisher

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"filippo.io/age"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/hashing"
)

func TestTheRelativeErrorDoesNotFlatterSmallComponents(t *testing.T) {
	truth, estimate := make([]int, 1000), make([]int, 1000)
	for i := range truth {
		truth[i], estimate[i] = 2, 10
	}
	if a := Compare(truth, estimate); a.EMDPercent != 0.8 || a.RelativePercent != 400 {
		t.Errorf("got %+v", a)
	}
	if a := Compare(truth, nil); a.RelativePercent != 100 {
		t.Errorf("an empty release has %+v", a)
	}
}

func TestTrialWaitsAreRoundAndAtLeastTwoTicks(t *testing.T) {
	const day = 86400
	for _, c := range []struct {
		span, tick int64
		want       string
	}{{193 * day, 60, "[604800 86400 3600]"}, {92 * day, day, "[604800]"}, {63, 1, "[4]"}, {20, 1, "[]"}, {7e6, 7, "[604800 30000 2000]"}} {
		if got := fmt.Sprint(trialWaits(formats.IntTime(c.span), formats.IntTime(c.tick))); got != c.want {
			t.Errorf("a span of %d in ticks of %d has the waits %s, want %s", c.span, c.tick, got, c.want)
		}
	}
}

func TestTheOwnersCheckHasWaitsAlsoWhenEncrypted(t *testing.T) {
	random, ids, events := rand.New(rand.NewPCG(1, 2)), make([]string, 200), make([]formats.Event, 1500)
	for i := range ids {
		ids[i] = fmt.Sprint(i)
	}
	for i := range events {
		events[i] = formats.Event{U: random.Uint32N(200), V: random.Uint32N(200), T: formats.IntTime(random.Int64N(1e6))}
	}
	network, _ := formats.NewNetwork(ids, events)
	identity, _ := age.GenerateX25519Identity()
	for _, recipients := range [][]age.Recipient{nil, {identity.Recipient()}} {
		home := t.TempDir()
		options := Options{Tick: formats.IntTime(60), Recipients: recipients, Noise: &Noise{Epsilon: 50, From: new(formats.Time), To: new(formats.IntTime(1e6))}}
		published, err := Publish(t.Context(), &Owner{Key: hashing.NewKey(), Ledger: filepath.Join(home, "ledger")}, network, filepath.Join(home, "release"), options)
		if err != nil {
			t.Fatal(err)
		}
		all, err := published.Accuracies(t.Context(), network, formats.Resources{})
		if err != nil || len(all) != 4 || all[0].MaxWait != nil {
			t.Fatalf("got %+v, %v", all, err)
		}
		// Nearly all are reached without a limit, and little more than partners with the shortest.
		if short := all[3]; all[0].ReleasedMean < 150 || short.ReleasedMean > 30 || short.TrueMean > 30 || short.MeanInterval == nil {
			t.Errorf("encrypted = %v: got %+v", recipients != nil, all)
		}
	}
}
