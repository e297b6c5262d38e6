package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/nodes"
)

// A Kind says what the events of a [Network] are. docs/input.md defines each.
type Kind string

// The kinds. The events of all but Instants are of the type [Span].
const (
	// Instants are contacts between two nodes that take no time.
	Instants Kind = ""
	// Lasting contacts go on from T until just before End, or are instants if the two are equal.
	Lasting Kind = "lasting"
	// Travel leaves U at T, and arrives at V at End.
	Travel Kind = "travel"
	// Meetings put the node U in the group V at T. Those in one group at one time meet.
	Meetings Kind = "meetings"
	// Stays put the node U in the group V for as long as a Lasting contact would go on.
	Stays Kind = "stays"
)

var kindWords = map[Kind]string{
	Instants: "instants", Lasting: "contacts that last", Travel: "events that travel", Meetings: "meetings", Stays: "stays in a place",
}

// Words names events of this kind in a sentence. It is empty for a kind that does not exist.
func (k Kind) Words() string { return kindWords[k] }

// Grouped reports whether V is the number of a group, and not a node.
func (k Kind) Grouped() bool { return k == Meetings || k == Stays }

// Lasts reports whether events go on until their End. Those that overlap pass on at once.
func (k Kind) Lasts() bool { return k == Lasting || k == Stays }

// A Span is an event with an end. Its network's [Kind] says what that means.
// [Meetings] have no use for End.
type Span struct {
	Event
	End Time
}

// spanBytes is the size of a Span in memory.
const spanBytes = 40

// Forever returns the End of a contact or stay that is still open, and of travel
// that never arrives. No Time is later.
func Forever() Time { return Time{math.MaxInt64, fracUnit - 1} }

// ErrKind is wrapped by the error of a job that takes only [Instants].
var ErrKind = errors.New("this job takes only instants between two nodes")

func (k Kind) refusal() error {
	if k.Grouped() {
		return fmt.Errorf("%w, not %s: list the pairs who met, and leave out --group", ErrKind, k.Words())
	}
	return fmt.Errorf("%w, not %s: leave out --end, --duration and --arrival to use their starts alone", ErrKind, k.Words())
}

// NewSpanNetwork is [NewNetwork] for the other kinds. Groups may have any numbers.
// It keeps both slices, and may change spans.
func NewSpanNetwork(kind Kind, ids []string, spans []Span) (*Network, error) {
	if kind == Instants || kind.Words() == "" {
		return nil, errors.New("spans are Lasting, Travel, Meetings or Stays: for instants, use NewNetwork")
	}
	if len(ids) > nodes.Max || len(spans) > math.MaxInt32 {
		return nil, fmt.Errorf("the network has more than %d nodes or %d events: split it", nodes.Max, math.MaxInt32)
	}
	for i := range spans {
		s := &spans[i]
		if kind == Meetings {
			s.End = s.T
		}
		if uint(s.U) >= uint(len(ids)) || !kind.Grouped() && uint(s.V) >= uint(len(ids)) {
			return nil, fmt.Errorf("event %d names a node beyond the %d IDs", i, len(ids))
		}
		if s.End.Before(s.T) {
			return nil, fmt.Errorf("event %d ends before it begins", i)
		}
	}
	if spans = sortSpans(spans); kind.Grouped() {
		sortTies(spans, func(a, b Span) int { return cmp.Compare(a.V, b.V) })
	}
	network, err := NewNetwork(ids, nil)
	if err == nil {
		network.kind, network.spans = kind, spans
	}
	return network, err
}

// Kind says what the events are.
func (n *Network) Kind() Kind { return n.kind }

// Spans returns the events by ascending T, and at one time by group. It is nil
// for [Instants], and must not be changed.
func (n *Network) Spans() []Span { return n.spans }

// sortSpans orders spans by T, stably, with the radix sort of events.
func sortSpans(spans []Span) []Span {
	if slices.IsSortedFunc(spans, func(a, b Span) int { return a.T.Compare(b.T) }) {
		return spans
	}
	keys := make([]Event, len(spans))
	for i := range spans {
		keys[i] = Event{U: uint32(i), T: spans[i].T}
	}
	sorted := make([]Span, len(spans))
	for i, key := range sortEvents([][]Event{keys}, len(keys)) {
		sorted[i] = spans[key.U]
	}
	return sorted
}

// sortTies sorts each run of spans that begin at one time.
func sortTies(spans []Span, compare func(a, b Span) int) {
	for len(spans) > 0 {
		n := 1
		for n < len(spans) && spans[n].T == spans[0].T {
			n++
		}
		slices.SortFunc(spans[:n], compare)
		spans = spans[n:]
	}
}

// windowOfSpans is [Network.Window] for the kinds other than instants.
func (n *Network) windowOfSpans(ctx context.Context, from, to *Time) (*Network, error) {
	var kept []Span
	names := newRenamer(n.IDs)
	for _, s := range n.spans {
		if from != nil && n.kind.Lasts() && s.T.Before(*from) && from.Before(s.End) {
			s.T = *from
		}
		if !s.T.Within(from, to) || n.kind == Travel && !s.End.Within(from, to) {
			continue
		}
		if s.U = names.rename(s.U); !n.kind.Grouped() {
			s.V = names.rename(s.V)
		}
		kept = append(kept, s)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return NewSpanNetwork(n.kind, names.ids, kept)
}
