// Package audit measures what a release gives away, by attacking it, and tests the
// privacy mechanisms themselves. docs/audit.md describes the attacks.
//
// An attack that succeeds proves a leak. One that fails proves nothing: only the
// guarantee of differential privacy speaks of every attack.
package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy/audit/internal/idscan"
	"github.com/tempohash/tempohash/privacy/audit/internal/inspect"
)

var (
	// ErrOption is wrapped by every error about options that are out of range, or
	// that do not go together.
	ErrOption = errors.New("unusable option")
	// ErrMismatch is wrapped if the key or the events are not the release's, which
	// would make every risk look low.
	ErrMismatch = errors.New("the attacks cannot be scored")
)

// Options says what the auditor has. The zero value audits the release alone.
type Options struct {
	// Events and Key are those that the release was published from, all its parts
	// together. With both, the attacks are scored against the truth.
	Events *formats.Network
	Key    *hashing.Key
	// Against is the folder of a second release under the same key, for [Linkage].
	Against string
	// Open serves for both releases. Its Resources are replaced by those below.
	Open      release.OpenOptions
	Resources formats.Resources
}

// Run audits the release in dir. What is wrong with the release goes into the
// report, and is no error. It holds the true and the rebuilt network in memory.
func Run(ctx context.Context, dir string, options Options) (*Report, error) {
	if (options.Events == nil) != (options.Key == nil) || options.Against != "" && options.Key == nil {
		return nil, fmt.Errorf("%w: give both --events and --key, or neither, and --against only with both", ErrOption)
	}
	options.Open.Resources = options.Resources
	r := &Report{Scored: options.Key != nil, Violations: []Violation{}, Attacks: []Attack{}, NotRun: []NotRun{}}
	if err := r.inspect(ctx, dir, options); err != nil {
		return nil, err
	}

	// What keeps the remaining attacks from running, if anything does.
	var obstacle string
	switch err := r.attack(ctx, dir, options); {
	case errors.Is(err, consumer.ErrAmbiguous):
		obstacle = "the release allows too many contacts to list them, so this was not measured; other attacks may still succeed"
	case errors.Is(err, release.ErrDamaged):
		obstacle = "the release is not as the format requires"
		if !slices.ContainsFunc(r.Violations, func(v Violation) bool { return v.Kind != inspect.UnlistedFile && v.Kind != inspect.SecretKey }) {
			r.violate(inspect.Damaged, ".", "is refused by the reader: "+cause(err))
		}
	case err != nil:
		return nil, err
	}
	for _, name := range attackNames {
		switch {
		case slices.ContainsFunc(r.Attacks, func(a Attack) bool { return a.Name == name }):
		case name == Linkage && options.Against == "":
			r.NotRun = append(r.NotRun, NotRun{Name: name, Reason: "needs --against, with --events and --key"})
		case obstacle != "" && (r.Scored || name == Reconstruction):
			r.NotRun = append(r.NotRun, NotRun{name, obstacle, true})
		default:
			r.NotRun = append(r.NotRun, NotRun{Name: name, Reason: "needs --events and --key"})
		}
	}
	return r, nil
}

// inspect checks the folder against the format, and scans it for IDs.
func (r *Report) inspect(ctx context.Context, dir string, options Options) error {
	var scanner *idscan.Scanner
	if r.Scored {
		scanner = idscan.New(options.Events.IDs)
	}
	found, err := inspect.Folder(ctx, dir, options.Open.Identities, scanner)
	if err != nil {
		return err
	}
	r.Manifest = found.Manifest
	for _, f := range found.Findings {
		r.violate(f.Kind, f.Path, f.Problem)
	}
	if !r.Scored {
		return nil
	}
	if m := r.Manifest; m != nil {
		if err := checkKey(m, options.Key); err != nil {
			return err
		}
		if _, err := options.Key.Unseal(m.RawSalt(), m.Sealed); err != nil && m.Sealed != nil {
			r.violate(inspect.Manifest, release.ManifestName, "has a sealed note that the key did not seal")
		}
	}
	// One ID is a leak, however small a share it is.
	if found.IDs > 0 {
		r.violate(identifier, ".", fmt.Sprintf("holds %d of the real IDs", found.IDs))
	}
	r.record(Attack{Name: IdentifierScan, Score: newScore(found.IDs, int64(len(options.Events.IDs)), 0)})
	return nil
}

// attack rebuilds the network as any holder of the release could, and attacks that.
func (r *Report) attack(ctx context.Context, dir string, options Options) error {
	if r.Manifest == nil {
		return release.ErrDamaged
	}
	v, err := openView(ctx, dir, options.Open)
	if err != nil {
		return err
	}
	r.Exposure, r.Bound, r.OriginChecked = v.sharing(), boundOf(r.Manifest.Protection), v.OriginChecked()
	var t *truth
	if r.Scored {
		if t, err = newTruth(ctx, v, options); err != nil {
			return err
		}
		if err := t.check(ctx, r); err != nil {
			return err
		}
	}
	if r.Exposure.Rebuilt, err = v.rebuild(ctx, options.Resources); err != nil {
		return err
	}
	if !r.Scored {
		r.unscoredReconstruction()
		return nil
	}
	nodeOf, err := r.score(ctx, t)
	if err == nil && options.Against != "" {
		err = r.link(ctx, t, nodeOf, options)
	}
	if err != nil || !r.Exposure.Rebuilt.coarse() {
		return err
	}
	return r.scoreCoarse(ctx, *t, options.Resources)
}
