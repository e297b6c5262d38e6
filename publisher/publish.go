package publisher

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher/internal/emit"
)

// Published describes a release to its owner.
type Published struct {
	Manifest *release.Manifest
	// Ledger includes this release.
	Ledger *privacy.Ledger
	// Kept is set for a minimal release. The release does not hold these counts.
	Kept *formats.Kept

	dir    string
	hashed *formats.Network // kept only if the release is encrypted, and so cannot be read back
}

// Publish writes a network's release to dir, which must be absent or empty. The
// release appears whole or not at all, and is in the ledger before any of it is
// on disk. Without [Options.Noise] it is pseudonymised, not anonymous.
func Publish(ctx context.Context, owner *Owner, network *formats.Network, dir string, options Options) (*Published, error) {
	mechanism, err := options.mechanism()
	if err != nil {
		return nil, err
	}
	if err := options.CheckKind(network.Kind()); err != nil {
		return nil, err
	}
	hashes := cmp.Or(options.Hashes, defaultHashes)
	recipients, err := options.recipients(hashes)
	if err != nil {
		return nil, err
	}
	writer, err := release.NewWriter(dir)
	if err != nil {
		return nil, err
	}
	defer writer.Close()
	if err := release.CheckFree(dir); err != nil {
		return nil, err
	}

	// Protect. From here on, only content is used.
	content, err := owner.protect(ctx, network, mechanism, options)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	manifest := content.Manifest(owner.Key, hashes, options.supernodes(content.Nodes()))
	if err := writer.Begin(manifest, recipients); err != nil {
		return nil, err
	}
	return owner.release(ctx, writer, content, manifest, dir, options)
}

func (o *Owner) protect(ctx context.Context, network *formats.Network, mechanism *privacy.Mechanism, options Options) (*emit.Content, error) {
	switch {
	case mechanism != nil:
		return emit.Private(ctx, network, mechanism, options.Resources)
	case options.Minimal:
		return emit.Minimal(ctx, network, o.Key, options.Directed, options.claim(), options.Resources)
	case network.Kind() != formats.Instants:
		return emit.Packed(ctx, network, o.Key, options.Directed, options.Tick)
	default:
		return emit.Pseudonymised(ctx, network, options.Directed, options.Tick)
	}
}

// release hashes, charges, writes and signs.
func (o *Owner) release(ctx context.Context, writer *release.Writer, content *emit.Content, manifest release.Manifest, dir string, options Options) (*Published, error) {
	hashed, err := content.Hash(ctx, o.Key, manifest, options.Resources)
	if err != nil {
		return nil, err
	}
	published := &Published{Kept: content.Kept(), dir: dir}
	if published.Ledger, err = o.charge(ctx, manifest, dir, options.budget()); err != nil {
		return nil, err
	}
	if err := hashed.Write(ctx, writer, options.Resources); err != nil {
		return nil, err
	}
	if published.Manifest, err = writer.Commit(ctx, o.Key.Signer()); err != nil {
		return nil, err
	}
	if published.Manifest.Encrypted {
		published.hashed = content.Network()
	}
	return published, nil
}

func (o *Owner) charge(ctx context.Context, m release.Manifest, dir string, budget privacy.Budget) (*privacy.Ledger, error) {
	if o.Ledger == "" {
		return nil, errors.New("the owner has no ledger: use OpenOwner, or set its path")
	}
	path, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	entry := privacy.Entry{Release: m.Salt, Path: path, Time: time.Now().UTC().Truncate(time.Second), Mechanism: privacy.None}
	if p := m.Protection; p.Level == release.DifferentialPrivacy {
		entry.Mechanism, entry.Unit, entry.Epsilon, entry.Delta = p.Mechanism, p.Unit, p.Epsilon, *p.Delta
	}
	return o.account().Charge(ctx, entry, budget)
}
