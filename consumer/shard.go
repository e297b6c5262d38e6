package consumer

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"hash"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// maxShards is above the number of stripes in the largest network.
const maxShards = 1 << 20

// A Shard is share Index, from 0, of Count equal shares of the matrix's columns.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Check returns an error unless s is one of its Count.
func (s Shard) Check() error {
	if s.Index < 0 || s.Index >= s.Count || s.Count > maxShards {
		return badOption("--shard is I/N with I from 0 to N−1, and N at most %d", maxShards)
	}
	return nil
}

// count takes the zero Shard for the whole matrix.
func (s Shard) count(ctx context.Context, nodes int, views []matrix.View, resources formats.Resources) (matrix.Counts, error) {
	return matrix.Count(ctx, matrix.Job{Nodes: nodes, Views: views, Shard: s.Index, Shards: s.Count, Resources: resources})
}

// ones returns this shard's share of sizes that are all 1.
func (s Shard) ones(nodes int) []int {
	sizes := make([]int, nodes)
	if s.Index == 0 {
		for u := range sizes {
			sizes[u] = 1
		}
	}
	return sizes
}

// ReachShard does one shard of [Reach], which must use the [Matrix] method. The
// part holds the network's IDs.
func ReachShard(ctx context.Context, network *formats.Network, shard Shard, options ReachOptions) (*Part, error) {
	if err := options.CheckKind(network.Kind()); err != nil {
		return nil, err
	}
	if options.spreads() {
		return nil, errOnlySizes("--shard")
	}
	result := &Result{Nodes: network.IDs, Run: options.run(network)}
	if result.Method != Matrix {
		return nil, badOption("only --method matrix can be sharded")
	}
	if err := shard.Check(); err != nil {
		return nil, err
	}
	counts, err := countNetwork(ctx, network, options, shard)
	if err != nil {
		return nil, err
	}
	result.Sizes = counts.Sizes
	job := sha256.New()
	job.Write(counts.Layout[:])
	if err := digestEvents(ctx, job, network); err != nil {
		return nil, err
	}
	return shardPart(job, shard, result)
}

func digestEvents(ctx context.Context, job hash.Hash, network *formats.Network) error {
	var raw []byte
	digest := func(block []formats.Event) error {
		raw = raw[:0]
		for _, e := range block {
			whole := e.T.Floor()
			raw = binary.LittleEndian.AppendUint64(raw, uint64(e.U)<<32|uint64(e.V))
			raw = binary.LittleEndian.AppendUint64(raw, uint64(whole))
			if e.T != formats.IntTime(whole) {
				raw = append(append(raw, e.T.String()...), ';')
			}
		}
		_, err := job.Write(raw)
		return err
	}
	if network.Kind() == formats.Instants {
		return network.Forward(ctx, digest)
	}
	for _, s := range network.Spans() {
		if err := digest([]formats.Event{s.Event, {T: s.End}}); err != nil {
			return err
		}
	}
	return nil
}

// AnalyzeShard does one shard of [Analyze].
func AnalyzeShard(ctx context.Context, r *release.Release, shard Shard, options AnalyzeOptions) (*Part, error) {
	if err := shard.Check(); err != nil {
		return nil, err
	}
	result, layouts, err := analyze(ctx, r, options, shard)
	if err != nil {
		return nil, err
	}
	job := sha256.New()
	job.Write(append(layouts, r.Digest...))
	return shardPart(job, shard, result)
}

// shardPart names the job by its input, its options and its columns, all of which
// must be equal for counts to add up.
func shardPart(job hash.Hash, shard Shard, result *Result) (*Part, error) {
	if err := json.NewEncoder(job).Encode([]any{result.Run, shard.Count, result.Nodes}); err != nil {
		return nil, err
	}
	header := partHeader{Job: hex.EncodeToString(job.Sum(nil)), Run: result.Run, Shard: &shard, Nodes: len(result.Nodes)}
	if result.Release != nil {
		var err error
		if header.Release, err = json.Marshal(result.Release); err != nil {
			return nil, err
		}
	}
	return &Part{header, appendCounts(nil, result)}, nil
}
