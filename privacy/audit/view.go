package audit

import (
	"context"
	"strings"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
)

// A view is what an attacker makes of a release. Its nodes are the rows of the
// node table.
type view struct {
	*release.Release
	nodes *release.Nodes
	rows  map[release.Pseudonym]uint32
	// graph has the likely contacts, once they are rebuilt.
	graph *attack.Graph
	// group numbers the sets of nodes that all files keep together, once sharing has found them.
	group []uint32
}

func openView(ctx context.Context, dir string, options release.OpenOptions) (*view, error) {
	r, err := release.Open(dir, options)
	if err != nil {
		return nil, err
	}
	nodes, err := r.Nodes(ctx)
	if err != nil {
		return nil, err
	}
	v := &view{Release: r, nodes: nodes, rows: make(map[release.Pseudonym]uint32, len(nodes.Pseudonyms))}
	for row, p := range nodes.Pseudonyms {
		v.rows[p] = uint32(row)
	}
	return v, nil
}

// find returns the row of each pseudonym.
func (v *view) find(pseudonyms []release.Pseudonym) attack.Matching {
	m := attack.Unmatched(len(pseudonyms))
	for i, p := range pseudonyms {
		if row, ok := v.rows[p]; ok {
			m[i] = row
		}
	}
	return m
}

func (v *view) rebuild(ctx context.Context, resources formats.Resources) (*Rebuilt, error) {
	var counts Rebuilt
	var likely []attack.Contact
	err := consumer.Rebuild(ctx, v.Release, v.nodes, resources, func(block []consumer.Contact) error {
		counts.Possible += int64(len(block))
		for _, c := range block {
			if c.Certain {
				counts.Certain++
			}
			if c.Likely {
				likely = append(likely, attack.Contact{U: c.U, V: c.V, T: c.T})
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	v.graph = attack.NewGraph(v.Manifest.Nodes, v.Manifest.Directed, likely)
	counts.Likely = int64(len(v.graph.Contacts))
	counts.UniqueByActivity, counts.UniqueByNeighbourhood = v.graph.Activity().Unique(), v.graph.Neighbourhoods().Unique()
	return &counts, nil
}

func (v *view) sharing() *Exposure {
	e := new(Exposure)
	// group numbers the sets of nodes that all files so far keep together.
	group := make([]uint32, v.Manifest.Nodes)
	for _, supernodes := range v.nodes.Supernodes {
		e.Files = append(e.Files, sharingOf(supernodes, v.Manifest.Supernodes))
		split := make(map[[2]uint32]uint32, len(group))
		for u, supernode := range supernodes {
			key := [2]uint32{group[u], supernode}
			number, ok := split[key]
			if !ok {
				number = uint32(len(split))
				split[key] = number
			}
			group[u] = number
		}
	}
	v.group, e.AllFiles = group, sharingOf(group, len(group))
	return e
}

func sharingOf(groupOf []uint32, groups int) (s Sharing) {
	sizes, occupied := make([]int, groups), int64(0)
	for _, group := range groupOf {
		sizes[group]++
	}
	for _, size := range sizes {
		if size == 1 {
			s.Alone++
		}
		s.Largest, occupied = max(s.Largest, size), occupied+int64(min(size, 1))
	}
	s.Mean = share(int64(len(groupOf)), occupied)
	return s
}

// cause returns an error about a damaged release without its advice, which is
// meant for a researcher.
func cause(err error) string {
	return strings.TrimSuffix(err.Error(), "; "+release.ErrDamaged.Error())
}
