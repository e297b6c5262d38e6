package consumer

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// A Merger joins the parts of one computation, in any order. It refuses a part
// that is doubled or foreign, and gives no result while one is missing. The zero
// value merges shards.
type Merger struct {
	// Release is needed for the parts of [AnalyzeHash], for its node table. If it is
	// set, shards must be of it too.
	Release   *release.Release
	Resources formats.Resources

	job      string
	seen     []bool
	sum      *Result
	run      Run
	matrices []*Part
}

var (
	errForeign      = errors.New("the part is from another run: all parts need the same input, options and version of tempohash")
	errOtherRelease = errors.New("the part is from another release than --release: give the one that it was computed from")
)

// Add takes in one part.
func (m *Merger) Add(p *Part) error {
	index, count, err := m.place(p)
	if err != nil {
		return err
	}
	if m.seen != nil && (p.header.Job != m.job || count != len(m.seen) || (p.header.Hash == nil) != (m.matrices == nil)) {
		return errForeign
	}
	if m.seen != nil && m.seen[index] {
		return fmt.Errorf("part %d of %d is given twice: give each once", index, count)
	}
	if p.header.Hash != nil {
		if m.matrices == nil {
			m.matrices, m.run = make([]*Part, count), p.header.Run
		}
		m.matrices[index] = p
	} else if err := m.addCounts(p); err != nil {
		return err
	}
	if m.seen == nil {
		m.job, m.seen = p.header.Job, make([]bool, count)
	}
	m.seen[index] = true
	return nil
}

func (m *Merger) place(p *Part) (index, count int, err error) {
	h := p.header
	switch {
	case h.Shard != nil:
		return h.Shard.Index, h.Shard.Count, nil
	case h.Hash == nil:
		return 0, 0, errors.New("the part is empty: use ReadPart, ReachShard, AnalyzeShard or AnalyzeHash to get one")
	case m.Release == nil:
		return 0, 0, badOption("the matrices of `analyze --hash` are fused through the node table: give --release")
	case !reflect.DeepEqual(h.Run, AnalyzeOptions{In: h.Run.In, Ties: h.Run.Ties, MaxWait: h.Run.MaxWait}.run(m.Release.Manifest)),
		h.Job != matrixJob(m.Release, h.Run) || h.Nodes != m.Release.Manifest.Supernodes || *h.Hash < 0 || *h.Hash >= m.Release.Manifest.Hashes:
		return 0, 0, errOtherRelease
	}
	return *h.Hash, m.Release.Manifest.Hashes, nil
}

func (m *Merger) addCounts(p *Part) error {
	counts, err := p.counts()
	if err != nil {
		return err
	}
	if m.Release != nil && !reflect.DeepEqual(counts.Release, m.Release.Manifest) {
		return errOtherRelease
	}
	if m.sum == nil {
		m.sum = counts
		return nil
	}
	if !reflect.DeepEqual(counts.Release, m.sum.Release) || !reflect.DeepEqual(counts.Run, m.sum.Run) || !slices.Equal(counts.Nodes, m.sum.Nodes) {
		return errForeign
	}
	for i, column := range m.sum.columns() {
		for u, count := range *counts.columns()[i] {
			(*column)[u] += count
		}
	}
	return nil
}

// Result returns what one run on one machine gives.
func (m *Merger) Result(ctx context.Context) (*Result, error) {
	if m.seen == nil {
		return nil, errors.New("there are no parts to merge: give them all")
	}
	if missing := slices.Index(m.seen, false); missing >= 0 {
		return nil, fmt.Errorf("part %d of %d is missing (parts count from 0): compute it, and give them all", missing, len(m.seen))
	}
	if m.matrices != nil {
		return m.fuseMatrices(ctx)
	}
	for u, size := range m.sum.Sizes {
		lower, upper := size, size
		if m.sum.Release != nil {
			lower, upper = m.sum.Lower[u], m.sum.Upper[u]
		}
		if lower < 1 || size < lower || upper < size || upper > len(m.sum.Sizes) {
			return nil, errors.New("the parts add up to impossible sizes: compute them again")
		}
	}
	return m.sum, nil
}
