package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"aead.dev/minisign"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash-beam/internal/store"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// A job is all that a worker needs to know. It travels in the pipeline's graph,
// which the runner stores and shows, so it must hold no secret.
type job struct {
	Release string
	// Digest is that of the manifest whose signature the launcher checked.
	Digest string
	Sizes  string
	// Parts is a folder of this run alone.
	Parts  string
	Shards int

	Fusion  string
	In      bool
	Ties    string
	MaxWait string
	Threads int
	Memory  int64
}

func (j *job) options() (consumer.AnalyzeOptions, error) {
	wait, err := parseWait(j.MaxWait)
	resources := formats.Resources{Threads: j.Threads, Memory: j.Memory}
	return consumer.AnalyzeOptions{Fusion: consumer.Fusion(j.Fusion), In: j.In, Ties: consumer.Ties(j.Ties), MaxWait: wait, Resources: resources}, err
}

// withRelease opens the release, and calls use while it is open.
func (j *job) withRelease(ctx context.Context, signer *minisign.PublicKey, use func(*release.Release, consumer.AnalyzeOptions) error) error {
	options, err := j.options()
	if err != nil {
		return err
	}
	folder, err := store.OpenFolder(ctx, j.Release)
	if err != nil {
		return err
	}
	defer folder.Close()
	r, err := release.OpenFS(folder, release.OpenOptions{Signer: signer, Resources: options.Resources})
	if err != nil {
		return err
	}
	return use(r, options)
}

// pin checks the release's manifest and the options, and ties the job to that manifest.
func (j *job) pin(ctx context.Context, signer *minisign.PublicKey) error {
	return j.withRelease(ctx, signer, func(r *release.Release, options consumer.AnalyzeOptions) error {
		if r.Manifest.Encrypted {
			return errors.New("the release is encrypted, and this pipeline hands no secret key to a cluster: " +
				"run `tempohash analyze --identity KEY --shard I/N` on machines that may hold it, then `tempohash merge`")
		}
		if warning, err := cli.CheckWait(j.MaxWait, r.Manifest); err != nil {
			return usageError("%v", err)
		} else if warning != "" {
			notice("warning: %s", warning)
		}
		j.Digest = r.Digest
		return options.Check(r.Manifest)
	})
}

// The contents of the status file.
const (
	started  = "started\n"
	finished = "finished\n"
)

func (j *job) statusPath() string { return j.Parts + "/status" }

func (j *job) partPath(shard int) string { return fmt.Sprintf("%s/shard-%d.part", j.Parts, shard) }

func (j *job) setStatus(ctx context.Context, status string) error {
	return store.Write(ctx, j.statusPath(), func(w io.Writer) error {
		_, err := io.WriteString(w, status)
		return err
	})
}

// checkFinished is needed because Beam reports no error for a cancelled job, and
// a sizes file may be there from an earlier run.
func (j *job) checkFinished(ctx context.Context) error {
	return store.Read(ctx, j.statusPath(), func(r io.Reader) error {
		status, err := io.ReadAll(io.LimitReader(r, int64(len(finished))))
		if err == nil && string(status) != finished {
			err = errors.New("the job ended without writing --sizes here: see that it was not cancelled, and that the workers share this path")
		}
		return err
	})
}

func (j *job) removeParts(ctx context.Context) error {
	if store.IsLocal(j.Parts) {
		return os.RemoveAll(j.Parts)
	}
	paths := []string{j.statusPath()}
	for shard := range j.Shards {
		paths = append(paths, j.partPath(shard))
	}
	return store.Remove(ctx, paths)
}
