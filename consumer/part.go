package consumer

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/envelope"
	"github.com/tempohash/tempohash/formats/release"
)

const (
	partKind    = "part"
	partVersion = 1
)

// A Part is a share of one computation: a shard's counts, or the component matrix
// of one hashed file. A [Merger] joins parts.
type Part struct {
	header partHeader
	body   []byte
}

type partHeader struct {
	// Job is equal in all parts of one computation.
	Job string `json:"job"`
	Run Run    `json:"run"`
	// Either Shard or Hash is set.
	Shard *Shard `json:"shard,omitempty"`
	Hash  *int   `json:"hash,omitempty"`
	// Nodes counts the nodes of a shard, or the super-nodes of a matrix.
	Nodes int `json:"nodes"`
	// Release is the manifest, in a shard of a release.
	Release json.RawMessage `json:"release,omitempty"`
}

// Write stores the part.
func (p *Part) Write(w io.Writer) error {
	return envelope.Write(w, partKind, partVersion, p.header, func(body io.Writer) error {
		_, err := body.Write(p.body)
		return err
	})
}

// ReadPart reads what [Part.Write] stored.
func ReadPart(r io.Reader) (*Part, error) {
	p := new(Part)
	var err error
	if p.body, err = envelope.Read(r, partKind, partVersion, &p.header); err != nil {
		return nil, err
	}
	h := p.header
	// The words of a Run reach a terminal.
	known := slices.Contains([]Method{"", Matrix}, h.Run.Method) && slices.Contains([]Ties{"", Strict, Chain}, h.Run.Ties) &&
		slices.Contains([]Fusion{"", Joint, Intersect}, h.Run.Fusion) && h.Run.SeedNode == "" && !h.Run.Estimate && h.Run.Kind.Words() != ""
	if !known || (h.Shard == nil) == (h.Hash == nil) || h.Shard != nil && h.Shard.Check() != nil || h.Nodes < 0 {
		return nil, envelope.Damaged(partKind)
	}
	return p, nil
}

func (r *Result) columns() []*[]int {
	if r.Release == nil {
		return []*[]int{&r.Sizes}
	}
	return []*[]int{&r.Sizes, &r.Lower, &r.Upper}
}

// appendCounts encodes each node: its name, then its count in each column.
func appendCounts(body []byte, result *Result) []byte {
	columns := result.columns()
	for u, name := range result.Nodes {
		body = append(binary.AppendUvarint(body, uint64(len(name))), name...)
		for _, column := range columns {
			body = binary.AppendUvarint(body, uint64((*column)[u]))
		}
	}
	return body
}

// counts undoes appendCounts.
func (p *Part) counts() (*Result, error) {
	n, body, damaged := p.header.Nodes, p.body, envelope.Damaged(partKind)
	if n > len(body)/2 {
		return nil, damaged
	}
	result := &Result{Nodes: make([]string, n), Run: p.header.Run}
	if p.header.Release != nil {
		var err error
		if result.Release, err = release.ParseManifest(p.header.Release); err != nil || result.Release.Nodes != n {
			return nil, damaged
		}
	}
	columns, text, ok := result.columns(), string(body), true
	for _, column := range columns {
		*column = make([]int, n)
	}
	next := func(limit int) int {
		value, size := binary.Uvarint(body)
		if ok = ok && size > 0 && value <= uint64(max(0, limit)); !ok {
			return 0
		}
		body = body[size:]
		return int(value)
	}
	for u := 0; u < n && ok; u++ {
		length := next(len(body))
		if ok = ok && length <= len(body); ok {
			result.Nodes[u], body = text[len(text)-len(body):][:length], body[length:]
		}
		for _, column := range columns {
			(*column)[u] = next(n)
		}
	}
	if !ok || len(body) > 0 {
		return nil, damaged
	}
	return result, nil
}
