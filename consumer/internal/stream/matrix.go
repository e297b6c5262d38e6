// Package stream is the component matrix in forward time: row v holds the nodes
// that have reached v so far. It takes events as they come, and admits new nodes.
package stream

import (
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/formats"
)

// nodeBytes is about what a node takes beside its row, with its ID.
const nodeBytes = 160

// A Matrix has a row for each node. Its columns are the caller's: one for each
// node, or those of a sketch.
type Matrix struct {
	directed, chain bool
	resources       formats.Resources
	pool

	// Latest is the time of the last event. Its tie is open: more events may join it.
	Latest formats.Time
	rows   []*row
	// With strict ties, events read the rows as they were before the open tie.
	// changed lists the nodes for which that may differ.
	before  []*row
	changed []uint32
	// With chained ties, the open tie's events wait here.
	tie tie
}

// New returns a matrix without nodes.
func New(directed, chain bool, resources formats.Resources) *Matrix {
	return &Matrix{directed: directed, chain: chain, resources: resources}
}

// Admit adds a node whose row holds these columns.
func (m *Matrix) Admit(columns []uint32) error {
	r := m.make(int(slices.Min(columns)/64), int(slices.Max(columns)/64)+1)
	clear(r.words)
	for _, column := range columns {
		r.words[int(column/64)-r.first] |= 1 << (column % 64)
	}
	m.admit(r)
	return m.checkMemory()
}

func (m *Matrix) admit(r *row) {
	m.rows, r.holders = append(m.rows, r), r.holders+1
	if m.remember(len(m.rows)); m.chain {
		m.tie.nodes = append(m.tie.nodes, tieNode{})
	} else {
		m.before, r.holders = append(m.before, r), r.holders+1
	}
}

func (m *Matrix) checkMemory() error {
	return budget.Check(m.resources, m.bytes+nodeBytes*int64(len(m.rows))+m.tie.bytes(),
		"leave out --stream, or use --method hll with a low --precision")
}

// Add applies events that are in time order. An event's end u is node nodes[u].
// After an error the matrix is of no use.
func (m *Matrix) Add(events []formats.Event, nodes []uint32) error {
	if m.chain {
		return m.addChained(events, nodes)
	}
	before := m.before
	for i := range events {
		e := &events[i]
		if len(m.changed) > 0 && e.T != m.Latest {
			m.closeStrict()
		}
		u, v := nodes[e.U], nodes[e.V]
		if before[u] == before[v] || m.directed && m.absorbs(before[v], before[u]) {
			continue
		}
		m.Latest = e.T
		if err := m.contact(u, v); err != nil {
			return err
		}
	}
	if len(events) > 0 {
		m.Latest = events[len(events)-1].T
	}
	return nil
}

func (m *Matrix) contact(u, v uint32) error {
	bytes, alone := m.bytes, m.rows[u] == m.before[u] && m.rows[v] == m.before[v]
	m.set(v, m.union(m.rows[v], m.before[u]))
	switch {
	case m.directed:
	case alone:
		m.set(u, m.rows[v])
	default:
		m.set(u, m.union(m.rows[u], m.before[v]))
	}
	if m.bytes > bytes {
		return m.checkMemory()
	}
	return nil
}

// set does not list a node again and again in one tie, since a row gives way only
// to a larger or an older one.
func (m *Matrix) set(node uint32, r *row) {
	if r != m.rows[node] && m.rows[node] == m.before[node] {
		m.changed = append(m.changed, node)
	}
	m.put(&m.rows[node], r)
}

func (m *Matrix) closeStrict() {
	for _, node := range m.changed {
		m.put(&m.before[node], m.rows[node])
	}
	m.changed = m.changed[:0]
}
