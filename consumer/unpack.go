package consumer

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// unpackedBytes is the most that one stored pair takes until it is compiled: four
// spans, and the compiler's lists of them.
const unpackedBytes = 256

// An unpacker undoes [release.Manifest.Pack]. Unless it is told otherwise, an event
// fills the ticks that it touches.
type unpacker struct {
	manifest *release.Manifest
	nodes    int
	// guess places events at random instants, as [contactEvents] does.
	guess bool
	// surely keeps of a lasting contact what holds wherever in their ticks its ends lay.
	surely bool

	spans    []formats.Span
	last     int64  // the t of the pair before
	meetings uint32 // so far
}

func (u *unpacker) course(ctx context.Context, pairs matrix.Events, rules matrix.Rules, resources formats.Resources) (course.Course, error) {
	kind := u.manifest.Kind
	if resources.Memory > 0 && int64(pairs.Len())*unpackedBytes > resources.Memory {
		return course.Course{}, fmt.Errorf("%s must all fit in memory, and the release has %d: raise --memory", kind.Words(), pairs.Len())
	}
	u.spans = make([]formats.Span, 0, pairs.Len())
	err := pairs.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			u.add(e.U, e.V, e.T.Floor())
		}
		return nil
	})
	if err != nil {
		return course.Course{}, err
	}
	if kind.Lasts() { // stays are stored as links
		kind, rules.Directed = formats.Lasting, rules.Directed || u.surely
	}
	slices.SortFunc(u.spans, func(a, b formats.Span) int {
		if a.T != b.T {
			return a.T.Compare(b.T)
		}
		return int(a.V) - int(b.V)
	})
	return course.Course{Nodes: u.nodes, Kind: kind, Spans: u.spans, Rules: rules}, nil
}

func (u *unpacker) put(from, to uint32, begin, end int64) {
	u.spans = append(u.spans, formats.Span{Event: formats.Event{U: from, V: to, T: formats.IntTime(begin)}, End: formats.IntTime(end)})
}

func (u *unpacker) add(from, to uint32, t int64) {
	kind, begin := u.manifest.Kind, t/u.manifest.Stride
	end, seed := begin+t%u.manifest.Stride, uint64(from)<<32|uint64(to)
	if kind == formats.Meetings {
		end, seed = begin, 0 // all its pairs must get one instant
	}
	if u.guess {
		random := rand.NewPCG(seed, uint64(t))
		begin, end = begin*instants+int64(random.Uint64()%instants), end*instants+int64(random.Uint64()%instants)
		begin, end = min(begin, end), max(begin, end)
	}
	switch {
	case kind == formats.Meetings:
		if t != u.last {
			u.last, u.meetings = t, u.meetings+1
		}
		u.put(from, u.meetings, begin, begin)
		u.put(to, u.meetings, begin, begin)
	case kind == formats.Travel:
		u.put(from, to, begin, end)
	case !u.surely:
		u.put(from, to, begin, end+1)
	default:
		if u.putSure(from, to, begin, end); !u.manifest.Directed {
			u.putSure(to, from, begin, end)
		}
	}
}

// sureSteps is the number of steps that putSure gives a tick.
const sureSteps = 3

// putSure adds one direction of a contact that began in one tick, and last went on in
// another or the same. A tick has three steps, of which the first is its start.
//
// The contact was surely there at the start of each later tick up to its last. One that
// stayed within a tick cannot be relied on to chain with another such. So it leads by
// way of a stand-in for its source, which is entered at the second step and left at the third.
func (u *unpacker) putSure(from, to uint32, begin, last int64) {
	if begin < last {
		u.put(from, to, sureSteps*(begin+1), sureSteps*last+1)
		return
	}
	standIn := uint32(u.nodes) + from
	u.put(from, standIn, sureSteps*begin+1, sureSteps*begin+1)
	u.put(standIn, to, sureSteps*begin+2, sureSteps*begin+2)
}
