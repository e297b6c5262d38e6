// Package joint reads the K files of a release side by side, and works out which
// contacts between pseudonyms can lie behind their rows.
package joint

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// batchRows is about how many rows of a file go into one batch: enough to repay
// handing it to another thread.
const batchRows = 1 << 14

var errDisagree = fmt.Errorf("the event files and the node table do not describe one network; %w", release.ErrDamaged)

// A Contact is a pair of nodes whose image every file holds at time T.
type Contact struct {
	U, V uint32
	T    int64
	Odds Odds
}

// Odds says how sure a contact is.
type Odds uint8

// Each level implies those before it.
const (
	// Possible: every file holds its image.
	Possible Odds = iota
	// Likely: it belongs to the best guess, which explains every row.
	Likely
	// Certain: it is the only possible contact behind some row.
	Certain
)

// A Batch is some whole ticks of a release. It is valid only while it is visited.
type Batch struct {
	// Rows has the rows of each file.
	Rows [][]release.Row
	// Contacts are in time order, and incomplete if Exploded.
	Contacts []Contact
	// Exploded says that too many pairs were possible to list them.
	Exploded bool

	err  error
	done chan struct{}
}

// Read passes the whole release to visit, in time order. It fails if the files
// contradict each other, as far as it can tell within bounded work.
func Read(ctx context.Context, r *release.Release, nodes *release.Nodes, resources formats.Resources, visit func(*Batch) error) error {
	group, ctx := errgroup.WithContext(ctx)
	files := make([]chan []release.Row, r.Manifest.Hashes)
	for j := range files {
		files[j] = make(chan []release.Row)
		group.Go(func() error {
			err := r.Events(ctx, j, func(block []release.Row) error { return send(ctx, files[j], block) })
			if err == nil {
				close(files[j]) // a failed file must not look like a short one
			}
			return err
		})
	}
	workers := resources.Workers()
	todo, ordered := make(chan *Batch, 2*workers), make(chan *Batch, 2*workers)
	spare := make(chan []Contact, 2*workers+2)
	group.Go(func() error {
		defer close(todo)
		defer close(ordered)
		return cut(ctx, files, func(b *Batch) error {
			select {
			case b.Contacts = <-spare:
			default:
			}
			return cmp.Or(send(ctx, ordered, b), send(ctx, todo, b))
		})
	})
	table := newTable(r.Manifest, nodes)
	for range workers {
		group.Go(func() error {
			m := matcher{table: table}
			for b := range todo {
				b.err = m.match(b)
				close(b.done)
			}
			return nil
		})
	}
	group.Go(func() error {
		done, total := int64(0), r.Manifest.Rows(0)
		for b := range ordered {
			select {
			case <-b.done:
			case <-ctx.Done():
				return ctx.Err()
			}
			if b.err != nil {
				return b.err
			}
			if err := visit(b); err != nil {
				return err
			}
			select {
			case spare <- b.Contacts[:0]:
			default:
			}
			done += int64(len(b.Rows[0]))
			resources.Report("matching", done, total)
		}
		return nil
	})
	return group.Wait()
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// cut splits the files at common times. Where it cuts depends on the files alone,
// so that every machine gives up on the same releases.
func cut(ctx context.Context, files []chan []release.Row, emit func(*Batch) error) error {
	heads := make([][]release.Row, len(files))
	for {
		last, ended := int64(math.MaxInt64), 0
		for j := range heads {
			if len(heads[j]) == 0 {
				select {
				case heads[j] = <-files[j]:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			if len(heads[j]) == 0 {
				ended++
			} else {
				last = min(last, heads[j][min(batchRows, len(heads[j]))-1].T)
			}
		}
		if ended == len(files) {
			return nil
		}
		b := &Batch{done: make(chan struct{})}
		for j, head := range heads {
			end, _ := slices.BinarySearchFunc(head, last+1, func(row release.Row, t int64) int { return cmp.Compare(row.T, t) })
			if end == 0 {
				return errDisagree
			}
			b.Rows, heads[j] = append(b.Rows, head[:end:end]), head[end:]
		}
		if err := emit(b); err != nil {
			return err
		}
	}
}
