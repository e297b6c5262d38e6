package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

func checkWindow(from, to *formats.Time) error {
	if from != nil && to != nil && to.Before(*from) {
		return usageError("--to is before --from: swap them")
	}
	return nil
}

// shardFlags are --shard and the -o that goes with it.
type shardFlags struct {
	shard *consumer.Shard
	part  string
}

func (*shardFlags) Type() string   { return "shard" }
func (*shardFlags) String() string { return "" }

func (f *shardFlags) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, countErr := strconv.Atoi(count)
	if f.shard = (&consumer.Shard{Index: i, Count: n}); indexErr != nil || countErr != nil || f.shard.Check() != nil {
		return errors.New("give I/N with I from 0 to N−1, such as 0/4")
	}
	return nil
}

func addShardFlags(cmd *cobra.Command) *shardFlags {
	f := new(shardFlags)
	cmd.Flags().Var(f, "shard", "do only share `I/N` of the work, with I from 0, for the merge command")
	cmd.Flags().StringVarP(&f.part, "output", "o", "", "write the `PART` here")
	return f
}

// check takes whether the run makes a part.
func (f *shardFlags) check(cmd *cobra.Command, makesPart bool, inputs ...string) error {
	switch {
	case makesPart && (f.part == "" || f.part == "-"):
		return usageError("a part needs a file: give -o PART")
	case !makesPart && f.part != "":
		return usageError("-o names the part of a sharded run: for sizes, give --sizes FILE")
	}
	for _, flag := range []string{"sizes", "distribution", "top", "members", "report", "figure"} {
		if makesPart && cmd.Flags().Changed(flag) {
			return usageError("a part has no result yet: leave out --%s, and ask `tempohash merge` for results", flag)
		}
	}
	return checkOutput(f.part, inputs...)
}
