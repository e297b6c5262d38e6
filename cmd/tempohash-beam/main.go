// Command tempohash-beam runs the shards of `tempohash analyze` as an Apache Beam
// pipeline, and writes the same sizes file. Run it with --help.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/consumer"
)

// The exit codes, other than 0 for done.
const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	s := addFlags()
	flag.Parse()
	beam.Init() // never returns in a worker
	if err := launch(context.Background(), s); err != nil {
		notice("tempohash-beam: %v", err)
		if errors.Is(err, consumer.ErrOption) {
			os.Exit(exitUsage)
		}
		os.Exit(exitFailed)
	}
}

// launch finds what it can of a job's faults before any machine is paid for, and
// then runs it.
func launch(ctx context.Context, s *settings) error {
	execute, err := chooseRunner()
	if err != nil {
		return err
	}
	j, err := s.job()
	if err != nil {
		return err
	}
	signer, err := cli.Signer(s.signer)
	if err != nil {
		return usageError("%v", err)
	}
	if err := j.pin(ctx, signer); err != nil {
		return err
	}
	if signer == nil {
		notice(cli.OriginUnchecked)
	}
	if err := j.setStatus(ctx, started); err != nil {
		return fmt.Errorf("cannot write beside --sizes: %w", err)
	}
	notice("The shards' parts go to %s", j.Parts)

	if _, err = execute(ctx, j.pipeline()); err == nil {
		err = j.checkFinished(ctx)
	}
	if err != nil {
		return fmt.Errorf("%w\nThe parts of any shards that finished are in %s", err, j.Parts)
	}
	if err := j.removeParts(ctx); err != nil {
		notice("warning: remove %s by hand: %v", j.Parts, err)
	}
	fmt.Println("Wrote", j.Sizes)
	return nil
}

func notice(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func usageError(format string, args ...any) error {
	return fmt.Errorf("%w: %s", consumer.ErrOption, fmt.Sprintf(format, args...))
}
