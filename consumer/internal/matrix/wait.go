package matrix

import "github.com/tempohash/tempohash/formats"

// A departure is a row that holds all that is reached by paths that leave a
// node at one time. (A forward sweep mirrors this: read "arrive".)
type departure struct {
	t   formats.Time
	row uint32
}

// A window is a node's departures that are within the waiting limit, as a queue
// whose union costs two ops: each of the oldest, departures[:folded], also holds
// the later ones among those, and rest holds the union of the others.
type window struct {
	departures []departure
	folded     int
	rest       uint32
	self       uint32 // a row that holds the node alone; zero before its first event
}

// waiting compiles a waiting limit where [sessions] cannot. A node's own row collects
// all its departures, since a path may start at any of its events.
type waiting struct {
	*compiler
	windows []window
	leaving []uint32
}

func newWaiting(c *compiler) *waiting {
	return &waiting{compiler: c, windows: make([]window, c.nodes)}
}

// step emits the events at time now.
func (w *waiting) step(t *tie, now formats.Time) {
	if w.Directed && len(t.arcs) == 1 && len(t.nodes) == 2 {
		w.arc(t.nodes[0], t.nodes[1], now)
		return
	}
	// t.rows: what a path that stands at each node now can go on to reach.
	t.rows = t.rows[:0]
	for _, node := range t.nodes {
		t.rows = append(t.rows, w.onward(node, now))
	}
	if w.Chain {
		t.closure(w.compiler, t.rows)
	}
	w.leaving = w.leaving[:0]
	for i, node := range t.nodes {
		row := uint32(none)
		if !w.Directed {
			// An undirected event is adjacent to later events at either end.
			row = w.copyOf(t.rows[i])
		} else if t.degrees[i].takes > 0 {
			row = w.copyOf(w.windows[node].self)
		}
		w.leaving = append(w.leaving, row)
	}
	for _, a := range t.arcs {
		if w.into(w.leaving[a.taker], t.rows[a.giver]); !w.Directed {
			w.into(w.leaving[a.giver], t.rows[a.taker])
		}
	}
	for i, node := range t.nodes {
		if w.free = append(w.free, t.rows[i]); w.leaving[i] != none {
			w.into(node, w.leaving[i])
			w.push(&w.windows[node], departure{now, w.leaving[i]})
		}
	}
}

// arc is step for a directed event that is alone at its time.
func (w *waiting) arc(taker, giver uint32, now formats.Time) {
	q, leaving := w.windowAt(taker, now), w.onward(giver, now)
	w.into(leaving, q.self)
	w.into(taker, leaving)
	w.push(q, departure{now, leaving})
}

// windowAt returns a node's window, brought up to date.
func (w *waiting) windowAt(node uint32, now formats.Time) *window {
	q := &w.windows[node]
	if q.self == 0 {
		q.self = w.copyOf(node)
	}
	w.expire(q, now)
	return q
}

// depart adds a departure from node that leads to all of row.
func (w *waiting) depart(node, row uint32, now formats.Time) {
	q := w.windowAt(node, now)
	leaving := w.copyOf(q.self)
	w.into(leaving, row)
	w.into(node, leaving)
	w.push(q, departure{now, leaving})
}

// onward returns a new row with the node and its departures within the limit.
func (w *waiting) onward(node uint32, now formats.Time) uint32 {
	q := w.windowAt(node, now)
	switch q.folded {
	case len(q.departures):
		if q.folded == 0 {
			return w.copyOf(q.self)
		}
		return w.copyOf(q.departures[0].row)
	case 0:
		return w.copyOf(q.rest)
	default:
		row := w.copyOf(q.rest)
		w.into(row, q.departures[0].row)
		return row
	}
}

func (w *waiting) expire(q *window, now formats.Time) {
	old := 0
	for ; old < len(q.departures); old++ {
		gap := q.departures[old].t.Sub(now)
		if w.In {
			gap = now.Sub(q.departures[old].t)
		}
		if !w.MaxWait.Before(gap) {
			break
		}
		w.free = append(w.free, q.departures[old].row)
	}
	if q.departures, q.folded = q.departures[old:], q.folded-old; q.folded >= 0 {
		return
	}
	// rest holds a departure that has expired, so fold the others afresh.
	w.free, q.folded = append(w.free, q.rest), len(q.departures)
	for i := q.folded - 2; i >= 0; i-- {
		w.into(q.departures[i].row, q.departures[i+1].row)
	}
}

func (w *waiting) push(q *window, d departure) {
	switch len(q.departures) {
	case 0:
		q.folded = 1
	case q.folded:
		q.rest = w.copyOf(d.row)
	default:
		w.into(q.rest, d.row)
	}
	q.departures = append(q.departures, d)
}
