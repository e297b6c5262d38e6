package formats

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
)

// An Event is a contact at time T from node U to node V, both indices into
// [Network.IDs].
type Event struct {
	U, V uint32
	T    Time
}

// eventBytes is the size of an Event in memory.
const eventBytes = 24

// The events that are held at once may take one part in eventShare of the memory. Sorting
// holds them three times, and the job needs room beside them.
const eventShare = 8

// A Network is a set of nodes and their events in time order. It may hold
// self-loops and repeated events, and does not say whether events are directed.
// It is safe for concurrent reading.
//
// Unless its [Kind] is [Instants], its events are in [Network.Spans], and the methods
// that would hand them out as instants fail with [ErrKind].
type Network struct {
	// IDs names the nodes. It must not be changed.
	IDs []string

	events *scratch.Log[Event]
	memory int64

	kind  Kind
	spans []Span
}

// NewNetwork returns the network of these events, which may be in any order.
// It keeps both slices, and may reorder events.
func NewNetwork(ids []string, events []Event) (*Network, error) {
	b := newBuilder(Resources{})
	if err := b.Add(events); err != nil {
		return nil, err
	}
	return b.Network(context.Background(), ids)
}

// Len returns the number of events.
func (n *Network) Len() int { return n.events.Len() + len(n.spans) }

// Close frees the scratch file of a network that outgrew [Resources.Memory].
func (n *Network) Close() error { return n.events.Close() }

// Events returns a copy of all events in time order. It fails if the copy would
// not fit in the memory budget that the network was built with.
func (n *Network) Events() ([]Event, error) {
	if n.kind != Instants {
		return nil, n.kind.refusal()
	}
	if n.memory > 0 && int64(n.Len())*eventBytes > n.memory/2 {
		return nil, fmt.Errorf("this job needs all %d events in memory at once: raise --memory", n.Len())
	}
	all := make([]Event, 0, n.Len())
	err := n.events.Each(context.Background(), false, func(_ int, block []Event) error {
		all = append(all, block...)
		return nil
	})
	return all, err
}

// Forward passes all events to visit in blocks, earliest block first. Events
// with equal times are always in one block. visit must not keep or change it.
func (n *Network) Forward(ctx context.Context, visit func(block []Event) error) error {
	return n.walk(ctx, false, visit)
}

// Backward is [Network.Forward] with the latest block first. Each block is
// still in ascending order.
func (n *Network) Backward(ctx context.Context, visit func(block []Event) error) error {
	return n.walk(ctx, true, visit)
}

// walk holds back the tie at the far end of each stored block, since the next
// block may continue it.
func (n *Network) walk(ctx context.Context, backward bool, visit func([]Event) error) error {
	if n.kind != Instants {
		return n.kind.refusal()
	}
	var tie []Event // in the order of the walk
	hold := func(events []Event) {
		if tie = append(tie, events...); backward {
			slices.Reverse(tie[len(tie)-len(events):])
		}
	}
	flush := func() error {
		block := tie
		if tie = tie[:0]; len(block) == 0 {
			return nil
		}
		if backward {
			slices.Reverse(block)
		}
		return visit(block)
	}
	err := n.events.Each(ctx, backward, func(_ int, block []Event) error {
		if len(tie) > 0 {
			var same []Event
			same, block = cutTie(block, tie[0].T, backward)
			if hold(same); n.memory > 0 && int64(len(tie))*eventBytes > n.memory/eventShare {
				return errors.New("too many events share one time to fit in memory: raise --memory")
			}
		}
		if len(block) == 0 {
			return nil
		}
		if err := flush(); err != nil {
			return err
		}
		far := block[len(block)-1]
		if backward {
			far = block[0]
		}
		held, block := cutTie(block, far.T, !backward)
		if hold(held); len(block) == 0 {
			return nil
		}
		return visit(block)
	})
	if err != nil {
		return err
	}
	return flush()
}

// cutTie splits the events at time t off one end of block.
func cutTie(block []Event, t Time, atEnd bool) (tie, rest []Event) {
	if atEnd {
		i := len(block)
		for i > 0 && block[i-1].T == t {
			i--
		}
		return block[i:], block[:i]
	}
	i := 0
	for i < len(block) && block[i].T == t {
		i++
	}
	return block[:i], block[i:]
}

// Window returns the network of the events from one time to another, both
// included, and of the nodes that those events name. A nil bound is open.
// A contact or stay that is going on at from begins then. Travel must both leave
// and arrive within the window.
func (n *Network) Window(ctx context.Context, from, to *Time) (*Network, error) {
	if n.kind != Instants {
		return n.windowOfSpans(ctx, from, to)
	}
	b := newBuilder(Resources{Memory: n.memory})
	defer b.Close()
	names := newRenamer(n.IDs)
	err := n.events.Each(ctx, false, func(_ int, block []Event) error {
		kept := slices.DeleteFunc(slices.Clone(block), func(e Event) bool { return !e.T.Within(from, to) })
		for i, e := range kept {
			kept[i].U, kept[i].V = names.rename(e.U), names.rename(e.V)
		}
		return b.Add(kept)
	})
	if err != nil {
		return nil, err
	}
	return b.Network(ctx, names.ids)
}

// A renamer numbers some of a network's nodes afresh, in the order met.
type renamer struct {
	old, ids []string
	renamed  []uint32 // the new index plus one
}

func newRenamer(old []string) *renamer { return &renamer{old: old, renamed: make([]uint32, len(old))} }

func (r *renamer) rename(node uint32) uint32 {
	if r.renamed[node] == 0 {
		r.ids = append(r.ids, r.old[node])
		r.renamed[node] = uint32(len(r.ids))
	}
	return r.renamed[node] - 1
}
