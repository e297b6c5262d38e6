package evaluate

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"filippo.io/age"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// releases returns a row for each question and fusion of one kind of release.
func (b *bench) releases(ctx context.Context, options publisher.Options) ([]Row, error) {
	options.Directed, options.Resources = b.Directed, b.Resources
	if options.Noise != nil {
		noise := *options.Noise
		noise.From, noise.To, options.Noise = &b.from, &b.to, &noise
	}
	var questions []*question
	for i := range b.questions {
		if q := &b.questions[i]; !options.Minimal || q.exact.MaxWait == nil {
			questions = append(questions, q)
		}
	}
	kinds, samples := make([]Release, len(questions)*len(b.Fusions)), make([][]sample, len(questions)*len(b.Fusions))
	var sizes []int64
	for range b.Runs {
		err := b.withRelease(ctx, options, func(t *trial) error {
			size, err := t.bytes()
			if err != nil {
				return err
			}
			sizes = append(sizes, size)
			report, err := b.audit(ctx, t)
			for i := 0; i < len(kinds) && err == nil; i++ {
				var s sample
				if s, err = b.analyze(ctx, t, questions[i/len(b.Fusions)], b.Fusions[i%len(b.Fusions)], &kinds[i]); err == nil {
					samples[i] = append(samples[i], s)
					kinds[i].addRisks(report)
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		b.step()
	}
	var rows []Row
	slices.Sort(sizes)
	for i := range kinds {
		kinds[i].Bytes = sizes[len(sizes)/2]
		row := questions[i/len(b.Fusions)].row(samples[i])
		row.Release = &kinds[i]
		rows = append(rows, row)
	}
	return rows, nil
}

// A trial is a release that exists only while it is measured.
type trial struct {
	dir   string
	owner *publisher.Owner
	open  release.OpenOptions
	*publisher.Published
}

// bytes returns the size of the release, with its tables as they are when decrypted.
func (t *trial) bytes() (total int64, err error) {
	for _, name := range []string{release.ManifestName, release.SignatureName} {
		info, err := os.Stat(filepath.Join(t.dir, name))
		if err != nil {
			return 0, err
		}
		total += info.Size()
	}
	for _, f := range t.Manifest.Files {
		file, err := os.Open(filepath.Join(t.dir, f.Path))
		if err != nil {
			return 0, err
		}
		_, size, err := age.DecryptReaderAt(file, f.Bytes, t.open.Identities...)
		if file.Close(); err != nil {
			return 0, err
		}
		total += size
	}
	return total, nil
}

// withRelease encrypts to a key that is never stored, so that whatever a kill
// leaves in the temporary folder is of no use to anyone.
func (b *bench) withRelease(ctx context.Context, options publisher.Options, use func(*trial) error) error {
	home, err := os.MkdirTemp("", "tempohash-evaluate-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(home)
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	t := &trial{
		dir:   filepath.Join(home, "release"),
		owner: &publisher.Owner{Key: hashing.NewKey(), Ledger: filepath.Join(home, "ledger")},
		open:  release.OpenOptions{Identities: []age.Identity{identity}, Resources: b.Resources},
	}
	options.Recipients = []age.Recipient{identity.Recipient()}
	if t.Published, err = publisher.Publish(ctx, t.owner, b.network, t.dir, options); err != nil {
		return err
	}
	return use(t)
}

func (b *bench) analyze(ctx context.Context, t *trial, q *question, fusion consumer.Fusion, kind *Release) (sample, error) {
	s, err := measure(func() (*consumer.Result, error) {
		r, err := release.Open(t.dir, t.open)
		if err != nil {
			return nil, err
		}
		return consumer.Analyze(ctx, r, consumer.AnalyzeOptions{Fusion: fusion, MaxWait: q.exact.MaxWait, Resources: b.Resources})
	})
	if err != nil {
		return s, err
	}
	m := s.result.Release
	kind.Hashes, kind.Supernodes, kind.Tick, kind.Fusion = m.Hashes, m.Supernodes, m.Tick, fusion
	kind.Minimal, kind.Kept = m.Minimal != nil, t.Kept
	kind.Mechanism, kind.Epsilon, kind.GaveUp = m.Protection.Mechanism, m.Protection.Epsilon, kind.GaveUp || s.result.GaveUp
	if kind.Unit = m.Protection.Unit; kind.Mechanism == privacy.Synthetic {
		return q.score(s, nil, b.TailPercent), nil
	}
	behind, err := publisher.Resolve(t.owner, m, b.network.IDs)
	ids := make([]string, len(s.result.Nodes))
	for u, name := range s.result.Nodes {
		pseudonym, _ := release.ParsePseudonym(name) // Analyze wrote it
		ids[u] = behind[pseudonym]
	}
	return q.score(s, ids, b.TailPercent), err
}

func (b *bench) audit(ctx context.Context, t *trial) (*audit.Report, error) {
	if !b.Audit {
		return new(audit.Report), nil
	}
	return audit.Run(ctx, t.dir, audit.Options{Events: b.network, Key: t.owner.Key, Open: t.open, Resources: b.Resources})
}

func (r *Release) addRisks(report *audit.Report) {
	for _, attack := range report.Attacks {
		if r.Risks == nil {
			r.Risks = map[string]float64{}
		}
		r.Risks[attack.Name] = max(r.Risks[attack.Name], attack.Risk)
	}
	for _, attack := range report.NotRun {
		if attack.Failed && !slices.Contains(r.Unmeasured, attack.Name) {
			r.Unmeasured = append(r.Unmeasured, attack.Name)
		}
	}
}

// Leakage returns the highest risk, and whether every attack was measured.
func (r *Release) Leakage() (risk float64, known bool) {
	for _, each := range r.Risks {
		risk = max(risk, each)
	}
	return risk, len(r.Risks) > 0 && len(r.Unmeasured) == 0
}
