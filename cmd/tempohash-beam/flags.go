package main

import (
	"crypto/rand"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash-beam/internal/store"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

const usage = `Compute every node's out-component size from a release, on an Apache Beam runner.
Paths are gs://, s3://, or local ones that every worker sees. Docker workers see none
of the local ones. For s3://, each machine needs AWS_REGION and credentials of its own.

Example, with an IMAGE that adds AWS_REGION to Beam's, on machines with an IAM role:
  tempohash-beam --release s3://BUCKET/release --sizes s3://BUCKET/sizes.csv --shards 64 \
    --runner flink --endpoint localhost:8099 --environment_type docker --environment_config IMAGE

Flags:
`

// settings are the flags as they were typed.
type settings struct {
	signer                                        cli.Filled
	release, sizes, fusion, ties, maxWait, memory string
	shards, threads                               int
	in                                            bool
}

// addFlags adds to the global flag set, where Beam has its own.
func addFlags() *settings {
	s, own, beams := new(settings), flag.NewFlagSet("", 0), flag.NewFlagSet("", 0)
	own.StringVar(&s.release, "release", "", "the release's `DIR` (required)")
	own.StringVar(&s.sizes, "sizes", "", "write each node's size to this `FILE`: CSV, or Parquet by extension (required)")
	own.IntVar(&s.shards, "shards", 0, "split the work into `N` shards, at least one for each worker; the runner may deal them out unevenly (required)")
	own.Var(&s.signer, "signer", "demand the signature of this `PUBKEY`: the owner's local .pub file, or the key in it")
	own.StringVar(&s.fusion, "fusion", "", "how to combine the K files: `joint|intersect` (default joint)")
	own.BoolVar(&s.in, "in", false, "compute in-components: who can reach each node")
	own.StringVar(&s.ties, "ties", "", "whether a path may use simultaneous events: `strict|chain` (default strict, or what a minimal release keeps; events that last always chain)")
	own.StringVar(&s.maxWait, "max-wait", "", "the longest `WAIT` between two events of a path; needs a release with a tick")
	own.IntVar(&s.threads, "threads", 0, "use at most `N` cores on each worker (default all)")
	own.StringVar(&s.memory, "memory", "", "each worker's memory budget, a `SIZE` such as 8GB; more events go to private scratch files")
	own.StringVar(runnerName, "runner", "", "where to run: `flink|spark|dataflow|prism` (required)")

	flag.VisitAll(func(f *flag.Flag) { beams.Var(f.Value, f.Name, f.Usage) })
	own.VisitAll(func(f *flag.Flag) { flag.Var(f.Value, f.Name, f.Usage) })
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		own.PrintDefaults()
		fmt.Fprint(os.Stderr, "\nBeam's flags:\n")
		beams.PrintDefaults()
	}
	return s
}

func (s *settings) job() (j job, err error) {
	switch {
	case flag.NArg() > 0 || s.release == "":
		return j, usageError("give the release's folder as --release DIR, and nothing but flags")
	case s.sizes == "" || s.sizes == "-" || strings.HasSuffix(s.sizes, "/") || isLocalFolder(s.sizes):
		return j, usageError("give --sizes a FILE that the workers can write")
	case consumer.Shard{Count: s.shards}.Check() != nil:
		return j, usageError("give --shards a number from 1, at least one for each worker")
	}
	limits, err := cli.Limits(s.threads, s.memory)
	if err != nil {
		return j, usageError("%v", err)
	}
	j = job{Shards: s.shards, Fusion: s.fusion, In: s.in, Ties: s.ties, MaxWait: s.maxWait, Threads: limits.Threads, Memory: limits.Memory}
	if j.Release, err = store.Absolute(s.release); err != nil {
		return j, err
	}
	j.Sizes, err = store.Absolute(s.sizes)
	j.Parts = j.Sizes + ".parts-" + rand.Text()[:10]
	return j, err
}

func parseWait(text string) (*formats.Time, error) {
	if text == "" {
		return nil, nil
	}
	wait, err := formats.ParseDuration(text)
	if err != nil {
		return nil, usageError("--max-wait: %v", err)
	}
	return &wait, nil
}

func isLocalFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
