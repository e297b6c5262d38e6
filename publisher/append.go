package publisher

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher/internal/emit"
)

var errAppendNoise = errors.New("a release with differential privacy cannot be appended to: its noise was drawn once for its whole window, " +
	"so added events would not be protected. Publish the later window as a release of its own")

// Append adds later events and new nodes to the release at dir, as one more part.
// The first event may tie with the release's last. The folder holds the old
// release or the new one, whole, at all times. If there is none yet, Append is
// [Publish].
//
// The release keeps its parameters: options that contradict them are refused, and
// SupernodeShare is ignored.
func Append(ctx context.Context, owner *Owner, network *formats.Network, dir string, options Options) (*Published, error) {
	if options.Noise != nil {
		return nil, badOption("%v", errAppendNoise)
	}
	if options.Minimal {
		return nil, badOption(noMinimalAppend)
	}
	if err := options.Check(); err != nil {
		return nil, err
	}
	// Appends under one ledger take turns. Of two under different ledgers, the
	// writer refuses the slower.
	unlock, err := durable.Lock(ctx, owner.Ledger+".append")
	if err != nil {
		return nil, err
	}
	defer unlock()
	writer, err := release.NewWriter(dir)
	if err != nil {
		return nil, err
	}
	defer writer.Close()
	if release.CheckFree(dir) == nil {
		return Publish(ctx, owner, network, dir, options)
	}
	old, err := owner.openToAppend(ctx, dir, options)
	if err != nil {
		return nil, err
	}
	recipients, err := options.recipients(old.Manifest.Hashes)
	if err != nil {
		return nil, err
	}
	content, manifest, err := emit.Continued(ctx, network, owner.Key, old)
	if err != nil {
		return nil, err
	}
	if err := writer.Extend(ctx, manifest, recipients); err != nil {
		return nil, err
	}
	return owner.release(ctx, writer, content, manifest, dir, options)
}

func (o *Owner) openToAppend(ctx context.Context, dir string, options Options) (*release.Release, error) {
	old, err := release.Open(dir, release.OpenOptions{Identities: options.Identities, Resources: options.Resources})
	if err != nil {
		return nil, err
	}
	m := old.Manifest
	if m.Protection.Level != release.Pseudonymised {
		return nil, errAppendNoise
	}
	if m.Minimal != nil {
		return nil, errors.New(noMinimalAppend)
	}
	if err := o.check(m); err != nil {
		return nil, err
	}
	if options.Hashes != 0 && options.Hashes != m.Hashes || options.Supernodes != 0 && options.supernodes(m.Nodes) != m.Supernodes ||
		options.Tick != (formats.Time{}) && (m.Tick == nil || options.Tick != *m.Tick) || options.Directed && !m.Directed {
		return nil, badOption("an append keeps the release's --hashes, --supernodes, --tick and --directed: leave them out")
	}
	return old, old.CheckHashes(ctx)
}
