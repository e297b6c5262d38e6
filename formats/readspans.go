package formats

import (
	"context"
	"fmt"
)

// Kind returns the kind of the events that these options read.
func (o ReadOptions) Kind() Kind {
	switch lasts := o.End != "" || o.Duration != ""; {
	case o.Group != "" && lasts:
		return Stays
	case o.Group != "":
		return Meetings
	case lasts:
		return Lasting
	case o.Arrival != "":
		return Travel
	default:
		return Instants
	}
}

// ReadIDs returns the IDs of the network that [Read] would, and keeps no events.
func ReadIDs(ctx context.Context, paths []string, options ReadOptions) ([]string, error) {
	return options.scan(ctx, paths, false, func(batch) error { return nil })
}

// spanCopies is how many times its own size a span takes until it is sorted and
// compiled or published. Spans never go to scratch files.
const spanCopies = 6

func (o ReadOptions) readSpans(ctx context.Context, paths []string) (*Network, error) {
	kind, count := o.Kind(), 0
	var batches []batch
	ids, err := o.scan(ctx, paths, o.Resources.Memory == 0, func(b batch) error {
		batches, count = append(batches, batch{events: b.events, ends: b.ends}), count+len(b.events)
		if memory := o.Resources.Memory; memory > 0 && int64(count)*spanBytes*spanCopies > memory {
			return fmt.Errorf("%s must all fit in memory, at %d bytes each: raise --memory", kind.Words(), spanBytes*spanCopies)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	spans := make([]Span, 0, count)
	for _, b := range batches {
		for i, e := range b.events {
			s := Span{e, e.T}
			if kind != Meetings {
				s.End = b.ends[i]
			}
			spans = append(spans, s)
		}
	}
	return NewSpanNetwork(kind, ids, spans)
}
