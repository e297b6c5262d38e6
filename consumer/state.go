package consumer

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"

	"github.com/tempohash/tempohash/consumer/internal/envelope"
	"github.com/tempohash/tempohash/consumer/internal/stream"
	"github.com/tempohash/tempohash/formats"
)

const (
	stateKind    = "state"
	stateVersion = 1
)

// stateRules are the options that shape a state. In is not among them, since the
// one matrix holds both kinds of component.
type stateRules struct {
	Method    Method `json:"method"`
	Precision int    `json:"precision,omitempty"`
	Directed  bool   `json:"directed"`
	Ties      Ties   `json:"ties"`
	FoldCase  bool   `json:"fold_case"`
}

type stateHeader struct {
	stateRules
	Nodes  int          `json:"nodes"`
	Events int64        `json:"events"`
	Latest formats.Time `json:"latest"`
}

func (s *Stream) rules() stateRules {
	return stateRules{s.run.Method, s.run.Precision, s.run.Directed, s.run.Ties, s.options.FoldCase}
}

func (r stateRules) valid() bool {
	s, err := NewStream(StreamOptions{ReachOptions{Method: r.Method, Precision: r.Precision, Directed: r.Directed, Ties: r.Ties}, r.FoldCase})
	return err == nil && s.rules() == r
}

func (r stateRules) flags() string {
	text := "--method " + string(r.Method)
	if r.Precision != 0 {
		text += " --precision " + strconv.Itoa(r.Precision)
	}
	if text += " --ties " + string(r.Ties); r.Directed {
		text += " --directed"
	}
	if r.FoldCase {
		text += " --fold-case"
	}
	return text
}

// Write stores the stream's state, which holds the nodes' IDs and who reached whom.
func (s *Stream) Write(w io.Writer) error {
	if err := s.settle(); err != nil {
		return err
	}
	header := stateHeader{s.rules(), len(s.ids), s.run.Events, s.matrix.Latest}
	return envelope.Write(w, stateKind, stateVersion, header, func(body io.Writer) error {
		var raw []byte
		for _, id := range s.ids {
			raw = append(binary.AppendUvarint(raw, uint64(len(id))), id...)
		}
		if _, err := body.Write(raw); err != nil {
			return err
		}
		return s.matrix.Write(body)
	})
}

// ReadStream resumes the state that [Stream.Write] stored. It refuses, with
// [ErrOption], other options than the state was made with; only In and Resources
// may differ.
func ReadStream(r io.Reader, options StreamOptions) (*Stream, error) {
	s, err := NewStream(options)
	if err != nil {
		return nil, err
	}
	var header stateHeader
	body, err := envelope.Read(r, stateKind, stateVersion, &header)
	if err != nil {
		return nil, err
	}
	damaged := envelope.Damaged(stateKind)
	if !header.valid() || header.Nodes < 0 || header.Nodes > len(body)/2 ||
		header.Events < 0 || header.Events > math.MaxInt64/2 || (header.Events == 0) != (header.Nodes == 0) {
		return nil, damaged
	}
	if header.stateRules != s.rules() {
		return nil, badOption("the state was made with %s, and this run has %s: give the state's options, or start a new state", header.flags(), s.rules().flags())
	}
	decoder := &stream.Decoder{Rest: body}
	var columns [][]uint32
	for range header.Nodes {
		// A body that has run out gives empty IDs, which soon repeat.
		id := string(decoder.Bytes(1))
		if _, repeated := s.index[id]; repeated {
			return nil, damaged
		}
		columns = append(columns, s.enrol(id))
	}
	sound, err := s.matrix.Read(decoder, columns)
	if !sound {
		return nil, damaged
	}
	if err != nil {
		return nil, err
	}
	s.run.Events, s.matrix.Latest = header.Events, header.Latest
	return s, nil
}
