package emit

import (
	"errors"
	"slices"

	"github.com/tempohash/tempohash/formats/release"
)

// A file sorts each tick's rows and drops repeats, which erases the input's order.
type file struct {
	write func([]release.Row) error
	open  []release.Row // the latest tick, which may go on
	room  int64         // the most rows of one tick
	keys  []uint64
}

// add may reorder rows.
func (f *file) add(rows []release.Row) error {
	same := 0
	for len(f.open) > 0 && same < len(rows) && rows[same].T == f.open[0].T {
		same++
	}
	if f.open, rows = append(f.open, rows[:same]...), rows[same:]; int64(len(f.open)) > f.room {
		// With less than a quarter free, nearly every batch would sort the tick again.
		fullest := f.room * 3 / 4
		if f.open = f.tidy(f.open); int64(len(f.open)) > fullest {
			return errors.New("too many events fall in one tick to sort them: raise --memory, or choose a shorter --tick")
		}
	}
	if len(rows) == 0 {
		return nil
	}
	if err := f.flush(); err != nil {
		return err
	}
	last := len(rows) - 1
	for last > 0 && rows[last-1].T == rows[last].T {
		last--
	}
	f.open = append(f.open, rows[last:]...)
	return f.write(f.tidy(rows[:last]))
}

func (f *file) flush() error {
	rows := f.tidy(f.open)
	f.open = f.open[:0]
	return f.write(rows)
}

// tidy sorts the rows of each tick and drops repeats, in place. rows must hold whole ticks.
func (f *file) tidy(rows []release.Row) []release.Row {
	untied := 0
	for untied+1 < len(rows) && rows[untied].T != rows[untied+1].T {
		untied++
	}
	out := rows[:untied]
	for rows = rows[untied:]; len(rows) > 0; {
		t, n := rows[0].T, 1
		for n < len(rows) && rows[n].T == t {
			n++
		}
		if n == 1 {
			out, rows = append(out, rows[0]), rows[1:]
			continue
		}
		f.keys = f.keys[:0]
		for _, row := range rows[:n] {
			f.keys = append(f.keys, uint64(row.U)<<32|uint64(row.V))
		}
		slices.Sort(f.keys)
		for _, key := range slices.Compact(f.keys) {
			out = append(out, release.Row{U: int32(key >> 32), V: int32(key), T: t})
		}
		rows = rows[n:]
	}
	return out
}
