package consumer

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/consumer/internal/joint"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

// fused is a release that has been read: as contacts for joint fusion, or as its
// K files for the paper's.
type fused struct {
	release   *release.Release
	nodes     *release.Nodes
	clock     clock
	resources formats.Resources
	run       Run

	contacts *scratch.Log[joint.Contact]
	likely   int64 // contacts with at least those odds
	roles    roles
	files    []*scratch.Log[release.Row]
}

// A reading is one network that a release allows: the contacts with at least
// these odds, in one order.
type reading struct {
	odds  joint.Odds
	order order
}

// alone is the reading with no contacts at all.
var alone = reading{odds: joint.Certain + 1}

// readings returns those that give the size, its lower bound and its upper bound.
func (f *fused) readings() [3]reading {
	size, lower, upper := reading{joint.Likely, guessed}, reading{joint.Certain, slowest}, reading{joint.Possible, fastest}
	if f.clock.exact {
		size.order, lower.order = fastest, fastest
	}
	if f.run.Fusion == Intersect {
		return [3]reading{upper, alone, upper}
	}
	if f.likely == f.run.Certain {
		size.odds = lower.odds
	}
	if f.run.Possible == f.run.Certain {
		upper.odds = lower.odds
	}
	return [3]reading{size, lower, upper}
}

func (f *fused) readContacts(ctx context.Context) error {
	f.contacts = scratch.NewLog[joint.Contact](budget.Log(f.resources.Memory, 1))
	if f.release.Manifest.Directed {
		f.roles = make(roles, len(f.nodes.Pseudonyms))
	}
	var counts [joint.Certain + 1]int64
	err := joint.Read(ctx, f.release, f.nodes, f.resources, func(b *joint.Batch) (err error) {
		if b.Exploded {
			return ErrAmbiguous
		}
		for i := range b.Contacts {
			counts[b.Contacts[i].Odds]++
		}
		f.roles.note(b.Contacts)
		f.clock.last = b.Contacts[len(b.Contacts)-1].T
		if stride := f.release.Manifest.Stride; stride > 0 {
			f.clock.last = f.clock.last/stride + stride
		}
		b.Contacts, err = f.contacts.Cycle(b.Contacts)
		return err
	})
	if err == nil {
		f.likely = counts[joint.Certain] + counts[joint.Likely]
		f.run.Fusion, f.run.Certain, f.run.Possible = Joint, counts[joint.Certain], f.likely+counts[joint.Possible]
	}
	return err
}

// readFiles matches the files too, only so that one that was altered is refused.
func (f *fused) readFiles(ctx context.Context) error {
	hashes := f.release.Manifest.Hashes
	for range hashes {
		f.files = append(f.files, scratch.NewLog[release.Row](budget.Log(f.resources.Memory, hashes)))
	}
	return joint.Read(ctx, f.release, f.nodes, f.resources, func(b *joint.Batch) error {
		for j, rows := range b.Rows {
			if err := f.files[j].Append(rows); err != nil {
				return err
			}
		}
		return nil
	})
}

// compile returns the programs of a reading, which the caller must close even
// after an error.
func (f *fused) compile(ctx context.Context, which reading) ([]matrix.View, error) {
	if f.run.Fusion == Joint {
		c, err := f.course(ctx, which)
		if err != nil {
			return nil, err
		}
		program, err := c.Compile(ctx, budget.Log(f.resources.Memory, 1), f.resources)
		return []matrix.View{{Program: program}}, err
	}
	views, rules := make([]matrix.View, len(f.files)), f.clock.rules(which.order)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(f.resources.Workers())
	for j, rows := range f.files {
		group.Go(func() (err error) {
			views[j].Rows = f.nodes.Supernodes[j]
			views[j].Program, err = compileFile(ctx, f.release.Manifest, rows, rules, f.resources)
			return err
		})
	}
	return views, group.Wait()
}

// course returns a reading's contacts within the window.
func (f *fused) course(ctx context.Context, which reading) (course.Course, error) {
	m, guess, rules := f.release.Manifest, f.clock.guesses(which.order), f.clock.rules(which.order)
	if m.Kind == formats.Instants {
		return f.clock.window(course.Course{Nodes: m.Nodes, Events: contactEvents(f.contacts, which.odds, f.roles, guess), Rules: rules}, which.order), nil
	}
	u := unpacker{manifest: m, nodes: m.Nodes, guess: guess, surely: which.order == slowest}
	c, err := u.course(ctx, contactEvents(f.contacts, which.odds, f.roles, false), rules, f.resources)
	if from := f.clock.from; err == nil && from != nil && m.Kind.Lasts() && !from.Before(f.clock.start(f.clock.last-m.Stride+1)) {
		err = badOption("a release keeps no ends after the last of its contacts began: give an earlier --from")
	}
	return f.clock.window(c, which.order), err
}

func compileFile(ctx context.Context, m *release.Manifest, rows *scratch.Log[release.Row], rules matrix.Rules, resources formats.Resources) (*matrix.Program, error) {
	rules.Loops = true
	allowance := budget.Log(resources.Memory, m.Hashes)
	if m.Kind != formats.Instants {
		u := unpacker{manifest: m, nodes: m.Supernodes}
		c, err := u.course(ctx, rowEvents(rows), rules, resources)
		if err != nil {
			return nil, err
		}
		return c.Compile(ctx, allowance, resources)
	}
	return matrix.Compile(ctx, m.Supernodes, rowEvents(rows), rules, allowance, resources)
}

// count returns the sizes under a reading. If that is the last use of the contacts, it may free them.
func (f *fused) count(ctx context.Context, which reading, shard Shard, last bool) (matrix.Counts, error) {
	if which == alone {
		return matrix.Counts{Sizes: shard.ones(len(f.nodes.Pseudonyms))}, nil
	}
	if f.run.Fusion == Joint && shard == (Shard{}) {
		c, err := f.course(ctx, which)
		if err != nil {
			return matrix.Counts{}, err
		}
		if last {
			c.Discard = f.close
		}
		sizes, err := c.Sizes(ctx, f.resources)
		return matrix.Counts{Sizes: sizes}, err
	}
	if f.run.Fusion == Intersect && shard == (Shard{}) {
		if sizes, err := f.intersectWhole(ctx); sizes != nil || err != nil {
			return matrix.Counts{Sizes: sizes}, err
		}
	}
	views, err := f.compile(ctx, which)
	defer closeViews(views)
	if err != nil {
		return matrix.Counts{}, err
	}
	return shard.count(ctx, len(f.nodes.Pseudonyms), views, f.resources)
}

// wholeBytes is how much the K matrices may take if no memory budget is given.
const wholeBytes = 1 << 30

var errTooLarge = errors.New("the matrices do not fit")

// intersectWhole computes each file's matrix once, where stripes of real nodes
// would compute each column several times. It returns nil if they do not fit.
func (f *fused) intersectWhole(ctx context.Context) ([]int, error) {
	rules := f.clock.transposed()
	limit := cmp.Or(f.resources.Memory/4, wholeBytes) / int64(len(f.files))
	each, workers := f.resources, min(f.resources.Workers(), len(f.files))
	each.Threads, each.Memory, each.Progress = f.resources.Workers()/workers, f.resources.Memory/int64(workers), nil
	matrices := make([]*matrix.Dense, len(f.files))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var done atomic.Int64
	for j, rows := range f.files {
		group.Go(func() error {
			f.resources.Report("sweeping", done.Load(), int64(len(f.files)))
			defer done.Add(1)
			program, err := compileFile(groupCtx, f.release.Manifest, rows, rules, each)
			if err != nil {
				return err
			}
			defer program.Close()
			if matrices[j], err = program.Keep(groupCtx, limit, each); matrices[j] == nil {
				return cmp.Or(err, errTooLarge)
			}
			return err
		})
	}
	if err := group.Wait(); errors.Is(err, errTooLarge) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return matrix.Intersect(ctx, matrices, f.nodes.Supernodes, f.resources)
}

func (f *fused) close() {
	if f.contacts != nil {
		f.contacts.Close()
	}
	for _, rows := range f.files {
		rows.Close()
	}
}
