package generate

import (
	"io"
	"iter"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

// batch is the number of events between two writes, and two calls of progress.
const batch = 1 << 12

// inBatches stops at the first error of write or progress.
func inBatches(events iter.Seq[Event], progress func(done int64) error, write func([]Event) error) error {
	pending, done := make([]Event, 0, batch), int64(0)
	for e := range events {
		if pending = append(pending, e); len(pending) < batch {
			continue
		}
		if err := write(pending); err != nil {
			return err
		}
		pending, done = pending[:0], done+batch
		if err := progress(done); err != nil {
			return err
		}
	}
	return write(pending)
}

// WriteCSV writes the header source,target,time and the events.
func WriteCSV(w io.Writer, events iter.Seq[Event], progress func(done int64) error) error {
	text := []byte("source,target,time\n")
	return inBatches(events, progress, func(pending []Event) error {
		for _, e := range pending {
			text = append(strconv.AppendInt(text, e.Source, 10), ',')
			text = append(strconv.AppendInt(text, e.Target, 10), ',')
			text = append(strconv.AppendInt(text, e.Time, 10), '\n')
		}
		_, err := w.Write(text)
		text = text[:0]
		return err
	})
}

// WriteParquet writes the same three columns as 64-bit integers.
func WriteParquet(w io.Writer, events iter.Seq[Event], progress func(done int64) error) error {
	out := parquet.NewGenericWriter[Event](w, parquet.MaxRowsPerRowGroup(1<<18))
	err := inBatches(events, progress, func(pending []Event) error {
		_, err := out.Write(pending)
		return err
	})
	if err != nil {
		return err
	}
	return out.Close()
}
