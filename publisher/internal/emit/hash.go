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
	supernodes [][]uint32 // for each hash function, by the network's node index
	table      release.Nodes
}

// Hash evaluates the release's functions, once for each node.
func (c *Content) Hash(ctx context.Context, key *hashing.Key, m release.Manifest, resources formats.Resources) (*Hashed, error) {
	type entry struct {
		pseudonym release.Pseudonym
		node      int
	}
	ids, workers := c.network.IDs, resources.Workers()
	h, entries := &Hashed{Content: c}, make([]entry, len(ids))
	for range m.Hashes {
		h.supernodes = append(h.supernodes, scratch.Large[uint32](len(ids)))
	}
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			family, err := key.Family(saltOf(m), m.Hashes, m.Supernodes)
			if err != nil {
				return err
			}
			var images []uint32
			for u := len(ids) * worker / workers; u < len(ids)*(worker+1)/workers && ctx.Err() == nil; u++ {
				entries[u], images = entry{release.Pseudonym(family.Pseudonym(ids[u])), u}, family.AppendSupernodes(images[:0], ids[u])
				for j, image := range images {
					h.supernodes[j][u] = image
				}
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
	for _, e := range entries {
		h.table.Pseudonyms = append(h.table.Pseudonyms, e.pseudonym)
	}
	for _, byNode := range h.supernodes {
		column := make([]uint32, len(entries))
		for i, e := range entries {
			column[i] = byNode[e.node]
		}
		h.table.Supernodes = append(h.table.Supernodes, column)
	}
	return h, nil
}
