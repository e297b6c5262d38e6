package flagset

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/consumer"
)

// Sharding is --shard and the -o that goes with it.
type Sharding struct {
	// Shard is nil unless it is given.
	Shard *consumer.Shard
	Part  string
}

// A shardValue is the value of --shard.
type shardValue Sharding

func (*shardValue) Type() string   { return "shard" }
func (*shardValue) String() string { return "" }

func (f *shardValue) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, countErr := strconv.Atoi(count)
	if f.Shard = (&consumer.Shard{Index: i, Count: n}); indexErr != nil || countErr != nil || f.Shard.Check() != nil {
		return errors.New("give I/N with I from 0 to N−1, such as 0/4")
	}
	return nil
}

// Shard adds the flags that make a run do one share of the work.
func Shard(cmd *cobra.Command) *Sharding {
	f := new(Sharding)
	cmd.Flags().Var((*shardValue)(f), "shard", "do only share `I/N` of the work, with I from 0, for the merge command")
	cmd.Flags().StringVarP(&f.Part, "output", "o", "", "write the `PART` here")
	return f
}

// Check demands -o of a run that makes a part, and refuses it of any other.
func (f *Sharding) Check(cmd *cobra.Command, makesPart bool, inputs ...string) error {
	switch {
	case makesPart && (f.Part == "" || f.Part == "-"):
		return exit.Usage("a part needs a file: give -o PART")
	case !makesPart && f.Part != "":
		return exit.Usage("-o names the part of a sharded run: for sizes, give --sizes FILE")
	}
	for _, flag := range []string{"sizes", "distribution", "top", "members", "report", "figure"} {
		if makesPart && cmd.Flags().Changed(flag) {
			return exit.Usage("a part has no result yet: leave out --%s, and ask `tempohash merge` for results", flag)
		}
	}
	return output.Check(f.Part, inputs...)
}
