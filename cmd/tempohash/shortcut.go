package main

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

// Many events among few nodes soon change nothing. If they come in time order, a
// stream skips them as they are read, where storing them would cost more than reading.
const (
	shortcutBytes = 32 << 20 // of input, below which storing is cheap
	shortcutNodes = 20000    // whose matrix takes 50 MB
	shortcutTrial = 1 << 18  // events
	// A stream that is this slow is not converging, and stripes will beat it.
	shortcutPatience, shortcutPace = time.Second, 40 * time.Nanosecond
)

var errNoShortcut = errors.New("the events must be stored")

// mayShortcut requires plain files, which can be read again if the attempt fails.
func (f *reachFlags) mayShortcut(paths []string) bool {
	o := f.options
	if o.Method != consumer.Matrix || f.reading.Kind() != formats.Instants || o.MaxWait != nil || f.shard.shard != nil || f.from != nil || f.to != nil || f.result.members != "" || f.result.spreads ||
		o.Resources.Memory > 0 && o.Resources.Memory < 8*shortcutBytes {
		return false
	}
	bytes := int64(0)
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || path == "-" || !info.Mode().IsRegular() {
			return false
		}
		bytes += info.Size()
	}
	return bytes >= shortcutBytes
}

// shortcut gives what [consumer.Reach] would, or errNoShortcut. Its notices wait
// until it is known that the files will not be read again.
func (a *app) shortcut(ctx context.Context, f *reachFlags, paths []string) (*consumer.Result, error) {
	stream, err := consumer.NewStream(f.streamOptions())
	if err != nil {
		return nil, err
	}
	var notices []func()
	var spent time.Duration
	options := a.readOptions(f.reading)
	notice, warn := options.Notice, options.Warn
	options.Notice = func(line string) { notices = append(notices, func() { notice(line) }) }
	options.Warn = func(code, text string) { notices = append(notices, func() { warn(code, text) }) }
	var held []formats.Event // most networks show too many nodes before any work is spent on them
	ids, err := formats.Scan(ctx, paths, options, func(batch []formats.Event, ids []string) error {
		if len(ids) > shortcutNodes || spent > shortcutPatience+time.Duration(stream.Events())*shortcutPace {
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
