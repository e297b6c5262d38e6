package emit

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/hashing"
)

// Hashed is Content whose nodes have been hashed.
type Hashed struct {
	*Content
	k          int
	supernodes []uint32 // K for each of the network's nodes, so that one cache miss fetches them
	warmth     uint32   // keeps loads from being optimised away
	table      release.Nodes
}

// Hash evaluates the release's functions, once for each node.
func (c *Content) Hash(ctx context.Context, key *hashing.Key, m release.Manifest, resources formats.Resources) (*Hashed, error) {
	type entry struct {
		pseudonym release.Pseudonym
		node      int
	}
	ids, workers := c.network.IDs, resources.Workers()
	h := &Hashed{Content: c, k: m.Hashes, supernodes: scratch.Large[uint32](len(ids) * m.Hashes)}
	entries := scratch.Large[entry](len(ids))
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			family, err := key.Family(m.RawSalt(), m.Hashes, m.Supernodes)
			if err != nil {
				return err
			}
			for u := len(ids) * worker / workers; u < len(ids)*(worker+1)/workers && ctx.Err() == nil; u++ {
				entries[u] = entry{release.Pseudonym(family.Pseudonym(ids[u])), u}
				family.AppendSupernodes(h.supernodes[:u*h.k], ids[u])
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	// Sorting by pseudonym erases the order of first appearance.
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.pseudonym, b.pseudonym) })
	for i := 1; i < len(entries); i++ {
		if entries[i].pseudonym == entries[i-1].pseudonym {
			return nil, errors.New("two nodes have one pseudonym: check that the IDs are distinct, then publish again, which draws new ones")
		}
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return c.known[e.pseudonym] })
	h.table.Pseudonyms = make([]release.Pseudonym, len(entries))
	for range h.k {
		h.table.Supernodes = append(h.table.Supernodes, make([]uint32, len(entries)))
	}
	for i, e := range entries {
		h.table.Pseudonyms[i] = e.pseudonym
		for j, column := range h.table.Supernodes {
			column[i] = h.supernodes[e.node*h.k+j]
		}
	}
	return h, nil
}
