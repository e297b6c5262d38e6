package publisher_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"filippo.io/age"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

func TestCustodyGivesIntersectAndKeepsTheFilesApart(t *testing.T) {
	const hashes = 3
	var everyone []age.Identity // the custodians, then the researcher
	var keys [][]age.Recipient
	for range hashes + 1 {
		identity := surely(age.GenerateX25519Identity())
		everyone, keys = append(everyone, identity), append(keys, []age.Recipient{identity.Recipient()})
	}
	for seed, supernodes := range []int{1, 40, 64, 512, 513, 1100, 30, 600} {
		random, dir := rand.New(rand.NewPCG(3, uint64(seed))), filepath.Join(t.TempDir(), "release")
		options := publisher.Options{Hashes: hashes, Supernodes: supernodes, Directed: seed%2 == 0, Custodians: keys[:hashes]}
		analyze, merging := consumer.AnalyzeOptions{Fusion: consumer.Intersect, In: seed%3 == 0}, 0
		if seed >= 2 {
			options.Recipients, merging = keys[hashes], hashes
		}
		if seed >= 5 {
			options.Tick, analyze.MaxWait = formats.IntTime(5), new(formats.IntTime(60))
		}
		surely(publisher.Publish(t.Context(), throwawayOwner(t), networkNaming(t, tiedEvents(random, 700, 1500), nil), dir, options))
		as := func(identities ...age.Identity) *release.Release {
			return surely(release.Open(dir, release.OpenOptions{Identities: identities}))
		}
		merger := consumer.Merger{Release: as(everyone[merging])}
		for party, identity := range everyone {
			if _, err := as(identity).Nodes(t.Context()); (err == nil) != (party == hashes == (merging == hashes)) {
				t.Errorf("seed %d: party %d and the node table: %v", seed, party, err)
			}
			for hash := range hashes {
				part, err := consumer.AnalyzeHash(t.Context(), as(identity), hash, analyze)
				if errors.Is(err, release.ErrEncrypted) == (party == hash) {
					t.Fatalf("seed %d: party %d and file %d: %v", seed, party, hash, err)
				}
				if party == hash {
					var sent bytes.Buffer
					surely(0, surely(part, err).Write(&sent))
					surely(0, merger.Add(surely(consumer.ReadPart(&sent))))
				}
			}
		}
		if !reflect.DeepEqual(surely(merger.Result(t.Context())), surely(consumer.Analyze(t.Context(), as(everyone...), analyze))) {
			t.Errorf("seed %d: the merged result is not that of intersect", seed)
		}
	}
}

func TestCustodyNeedsACustodianForEveryFile(t *testing.T) {
	key, owner := []age.Recipient{surely(age.GenerateX25519Identity()).Recipient()}, throwawayOwner(t)
	quantum := []age.Recipient{surely(age.GenerateHybridIdentity()).Recipient()}
	for i, custodians := range [][][]age.Recipient{{key}, {nil, key}, {key, key, key}, {key, quantum}} {
		_, err := publisher.Publish(t.Context(), owner, networkNaming(t, nil, nil), filepath.Join(t.TempDir(), "release"), publisher.Options{Hashes: 2, Custodians: custodians})
		if !errors.Is(err, publisher.ErrOption) || len(surely(owner.Spent()).Entries) > 0 {
			t.Errorf("case %d gives %v, or is charged", i, err)
		}
	}
}
