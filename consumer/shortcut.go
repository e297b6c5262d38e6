package consumer

import (
	"cmp"
	"context"
	"errors"
	"os"
	"time"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
)

// Many events among few nodes soon change nothing. If they come in time order, a
// stream skips them as they are read, where storing them would cost more than reading.
const (
	shortcutBytes = 32 << 20 // of input, below which storing is cheap
	shortcutTrial = 1 << 18  // events that are only read at first, by when most networks show too many nodes
	// A stream that is this slow is not converging, and stripes will beat it.
	shortcutPatience, shortcutPace = time.Second, 40 * time.Nanosecond
)

var errNoShortcut = errors.New("the events must be stored")

// ReachFiles gives what [formats.Read] and then [Reach] would. It can be much faster and
// smaller, since it does not store a long run of events among few nodes. The Resources of
// options also serve for reading, if reading has none.
func ReachFiles(ctx context.Context, paths []string, reading formats.ReadOptions, options ReachOptions) (*Result, error) {
	if err := options.CheckKind(reading.Kind()); err != nil {
		return nil, err
	}
	if r := reading.Resources; r.Threads == 0 && r.Memory == 0 && r.Progress == nil {
		reading.Resources = options.Resources
	}
	return reachFiles(ctx, paths, reading, options, options.mayStream(reading.Kind()) && plainBytes(paths) >= shortcutBytes)
}

func reachFiles(ctx context.Context, paths []string, reading formats.ReadOptions, options ReachOptions, try bool) (*Result, error) {
	// Times hears of each file once, even if the file is read twice.
	times, read, told := reading.Times, 0, 0
	if times != nil {
		reading.Times = func(r formats.TimeReading) error {
			if read++; read <= told {
				return nil
			}
			told++
			return times(r)
		}
	}
	if try {
		if result, err := shortcut(ctx, paths, reading, options); !errors.Is(err, errNoShortcut) {
			return result, err
		}
		read = 0
	}
	network, err := formats.Read(ctx, paths, reading)
	if err != nil {
		return nil, err
	}
	defer network.Close()
	if cmp.Or(options.Method, Matrix) != Matrix || options.spreads() {
		return Reach(ctx, network, options)
	}
	result, c := &Result{Nodes: network.IDs, Run: options.run(network)}, options.course(network)
	c.Discard = func() { network.Close() }
	if result.Sizes, err = c.Sizes(ctx, options.Resources); err != nil {
		return nil, err
	}
	return result, nil
}

func (o ReachOptions) mayStream(kind formats.Kind) bool {
	return cmp.Or(o.Method, Matrix) == Matrix && kind == formats.Instants && o.MaxWait == nil && !o.spreads() && course.StreamFits(o.Resources)
}

// plainBytes returns the size of files, or zero unless all can be read a second time.
func plainBytes(paths []string) (bytes int64) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || path == "-" || !info.Mode().IsRegular() {
			return 0
		}
		bytes += info.Size()
	}
	return bytes
}

// shortcut gives what [Reach] would, or errNoShortcut. Its notices wait until it is
// known that the files will not be read again.
func shortcut(ctx context.Context, paths []string, reading formats.ReadOptions, options ReachOptions) (*Result, error) {
	stream, err := NewStream(StreamOptions{ReachOptions: options, FoldCase: reading.FoldCase})
	if err != nil {
		return nil, err
	}
	var notices []func()
	if notice := reading.Notice; notice != nil {
		reading.Notice = func(line string) { notices = append(notices, func() { notice(line) }) }
	}
	if warn := reading.Warn; warn != nil {
		reading.Warn = func(code, text string) { notices = append(notices, func() { warn(code, text) }) }
	}
	var spent time.Duration
	var held []formats.Event // see shortcutTrial
	ids, err := formats.Scan(ctx, paths, reading, func(batch []formats.Event, ids []string) error {
		if len(ids) > course.StreamNodes || spent > shortcutPatience+time.Duration(stream.Events())*shortcutPace {
			return errNoShortcut
		}
		if stream.Events() == 0 {
			if held = append(held, batch...); len(held) < shortcutTrial {
				return nil
			}
			batch, held = held, nil
		}
		start := time.Now()
		if stream.Add(batch, ids) != nil {
			return errNoShortcut
		}
		spent += time.Since(start)
		return nil
	})
	if err == nil && stream.Add(held, ids) != nil {
		err = errNoShortcut
	}
	if errors.Is(err, errNoShortcut) {
		return nil, errNoShortcut
	}
	for _, say := range notices {
		say()
	}
	if err != nil {
		return nil, err
	}
	return stream.Result()
}
