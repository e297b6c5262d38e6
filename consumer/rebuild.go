package consumer

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/consumer/internal/joint"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// ErrAmbiguous means that a release allows too many contacts to list them, as
// with one hash function or very few super-nodes.
var ErrAmbiguous = errors.New("too many contacts are possible to list them: use --fusion intersect")

// A Contact is a pair of nodes whose image all K files hold at time T. U and V
// are rows of the node table. In an undirected release their order means nothing.
// T is as stored: see [release.Manifest.Stride].
type Contact struct {
	U, V uint32
	T    int64
	// Certain is set if no other pair explains one of its rows. Likely is set for
	// those, and for the others of a best guess that explains every row.
	Certain, Likely bool
}

// Rebuild is the first half of joint fusion, and what anyone who holds a release
// can do: it passes visit all possible contacts in time order, in blocks that
// never split a time. visit must not keep a block. nodes is r's node table.
func Rebuild(ctx context.Context, r *release.Release, nodes *release.Nodes, resources formats.Resources, visit func([]Contact) error) error {
	var block []Contact
	return joint.Read(ctx, r, nodes, resources, func(b *joint.Batch) error {
		if b.Exploded {
			return ErrAmbiguous
		}
		block = block[:0]
		for _, c := range b.Contacts {
			block = append(block, Contact{c.U, c.V, c.T, c.Odds >= joint.Certain, c.Odds >= joint.Likely})
		}
		return visit(block)
	})
}

// Verify reads a whole release, and checks each file's hash, schema, ranges and
// order, and that the files describe one network. [Analyze] checks the same.
func Verify(ctx context.Context, r *release.Release, resources formats.Resources) error {
	nodes, err := r.Nodes(ctx)
	if err != nil {
		return err
	}
	return joint.Read(ctx, r, nodes, resources, func(*joint.Batch) error { return nil })
}
