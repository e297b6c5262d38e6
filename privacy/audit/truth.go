package audit

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
	"github.com/tempohash/tempohash/privacy/audit/internal/inspect"
)

var errOtherEvents = fmt.Errorf("%w: these events are not the ones that the release was published from. "+
	"Give all its files, appended ones too, with the options that publish read them with, and its --from and --to", ErrMismatch)

// truth is the owner's network in the terms of one release. Its nodes are the
// indices of the IDs.
type truth struct {
	*view
	ids    []string
	family *hashing.Family
	// pseudonyms has what each ID would be called, and byKey has its row if it has one.
	pseudonyms []release.Pseudonym
	byKey      attack.Matching
	// ranked has the contacts within the window, with ranks as times.
	ranked *attack.Graph
	// ticks has the tick of each rank, if the release has ticks, or its t if that has two parts.
	ticks []int64
	// timed is ranked on the release's clock.
	timed *attack.Graph
	// unpruned is ranked with the contacts that a minimal release dropped, if any.
	unpruned *attack.Graph
}

func checkKey(m *release.Manifest, key *hashing.Key) error {
	if m.Signer != key.PublicKey().String() {
		return fmt.Errorf("%w: wrong key: the release was published under another one, so give that", ErrMismatch)
	}
	return nil
}

func newTruth(ctx context.Context, v *view, options Options) (_ *truth, err error) {
	m, events := v.Manifest, options.Events
	t := &truth{view: v, ids: events.IDs, pseudonyms: make([]release.Pseudonym, len(events.IDs))}
	if t.family, err = options.Key.Family(m.RawSalt(), m.Hashes, m.Supernodes); err != nil {
		return nil, err
	}
	for i, id := range t.ids {
		t.pseudonyms[i] = release.Pseudonym(t.family.Pseudonym(id))
	}
	t.byKey = v.find(t.pseudonyms)
	read := t.readEvents
	if m.Kind != formats.Instants || events.Kind() != formats.Instants {
		read = t.readPacked
	}
	if err := read(ctx, events); err != nil {
		return nil, err
	}
	// What the attacker knows of a person is then what was kept.
	if t.unpruned = t.ranked; m.Minimal != nil {
		if t.ranked, err = prune(ctx, t.unpruned, m.Minimal, options.Key.Lots(t.ids), options.Resources); err != nil {
			return nil, err
		}
	}
	if t.timed = t.ranked; t.ticks != nil {
		t.timed = t.ranked.Retimed(func(rank int64) int64 { return t.ticks[rank] })
	}
	return t, nil
}

// readEvents counts ticks as publish does: from the window's start with noise, and
// otherwise from the tick of the first contact.
func (t *truth) readEvents(ctx context.Context, events *formats.Network) error {
	p, tick := t.Manifest.Protection, t.Manifest.Tick
	contacts, rank := make([]attack.Contact, 0, events.Len()), int64(-1)
	var last formats.Time
	var origin int64
	err := events.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if e.U == e.V || !e.T.Within(p.From, p.To) {
				continue
			}
			if rank < 0 || e.T != last {
				if rank, last = rank+1, e.T; tick != nil {
					if p.From != nil {
						e.T = e.T.Sub(*p.From)
					}
					count, _, ok := e.T.Div(*tick)
					if p.From == nil && rank == 0 {
						origin = count
					}
					if t.ticks = append(t.ticks, count-origin); !ok || uint64(count-origin) >= 1<<62 {
						return errOtherEvents
					}
				}
			}
			contacts = append(contacts, attack.Contact{U: e.U, V: e.V, T: rank})
		}
		return nil
	})
	t.ranked = attack.NewGraph(len(t.ids), t.Manifest.Directed, contacts)
	return err
}

func (t *truth) synthetic() bool { return t.Manifest.Protection.Mechanism == privacy.Synthetic }

// clock turns a true rank into the release's time. A synthetic network has ranks
// of its own, so there a time halfway through the truth is taken to be halfway through it.
func (t *truth) clock(rank int64) int64 {
	if t.ticks != nil {
		return t.ticks[rank]
	} else if t.synthetic() {
		return scale(rank, t.graph.Span(), t.ranked.Span())
	}
	return rank
}

// scale returns x·to/from for x below from.
func scale(x, to, from int64) int64 {
	high, low := bits.Mul64(uint64(x), uint64(to))
	quotient, _ := bits.Div64(high, low, uint64(from))
	return int64(quotient)
}

// nodeOf returns each person's node in the rebuilt network. The key does not give
// that for a synthetic one, whose nodes should be nobody: asking it would score
// every attack zero, even on a renumbered copy of the data.
func (t *truth) nodeOf(ctx context.Context) (m attack.Matching, copied bool, err error) {
	if !t.synthetic() {
		return t.byKey, false, nil
	}
	m = attack.Doubles(t.timed, t.graph, t.byKey)
	found, err := attack.FindCopy(ctx, t.timed, t.graph, m, t.Manifest.Tick != nil)
	if found != nil && attack.Copied(t.timed, t.graph, found) > attack.Copied(t.timed, t.graph, m) {
		m = found
	}
	return m, found != nil, err
}

// check hashes the events again, and compares. A release without noise must have
// just those nodes and rows, and one of the select mechanism no others.
func (t *truth) check(ctx context.Context, r *Report) error {
	m := t.Manifest
	if t.synthetic() {
		if len(t.ranked.Contacts) == 0 && m.Rows(0) > 0 {
			return fmt.Errorf("%w: none of these events lies in the release's window. Give the events that it was published from", ErrMismatch)
		}
		return nil
	}
	whole := m.Protection.Level == release.Pseudonymised
	if found := t.byKey.Len(); found != int64(m.Nodes) || whole && found != int64(len(t.ids)) {
		return errOtherEvents
	}
	var supernodes []uint32
	for i, row := range t.byKey {
		if row == attack.Nobody {
			continue
		}
		supernodes = t.family.AppendSupernodes(supernodes[:0], t.ids[i])
		for j, supernode := range supernodes {
			if t.nodes.Supernodes[j][row] != supernode {
				r.violate(inspect.Column, "nodes", "has super-nodes that the key does not give")
				return release.ErrDamaged
			}
		}
	}
	images := make([]attack.Contact, 0, len(t.timed.Contacts))
	for j, supernodes := range t.nodes.Supernodes {
		images = images[:0]
		for _, c := range t.timed.Contacts {
			if u, v := t.byKey[c.U], t.byKey[c.V]; u != attack.Nobody && v != attack.Nobody {
				images = append(images, attack.Contact{U: supernodes[u], V: supernodes[v], T: c.T})
			}
		}
		if err := t.checkFile(ctx, j, attack.Tidy(images, m.Directed), whole); err != nil {
			return err
		}
	}
	return nil
}

func (t *truth) checkFile(ctx context.Context, hash int, images []attack.Contact, whole bool) error {
	err := t.Events(ctx, hash, func(block []release.Row) error {
		for _, row := range block {
			c := attack.Contact{U: uint32(row.U), V: uint32(row.V), T: row.T}
			for !whole && len(images) > 0 && images[0].Compare(c) < 0 {
				images = images[1:]
			}
			if len(images) == 0 || images[0] != c {
				return errOtherEvents
			}
			images = images[1:]
		}
		return nil
	})
	if err == nil && whole && len(images) > 0 {
		return errOtherEvents
	}
	return err
}
