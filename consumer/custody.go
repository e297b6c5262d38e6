package consumer

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/klauspost/compress/zstd"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/envelope"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

// matrixBytes is how much the K matrices may take if no memory budget is given.
const matrixBytes = 4 << 30

// maxWindow is above what zstd uses when it packs a matrix, and bounds the memory that a forged part can claim.
const maxWindow = 32 << 20

// AnalyzeHash is one custodian's share of [Intersect]: it reads the events of one
// hash function and nothing else, and returns their component matrix. A [Merger]
// fuses the K matrices.
func AnalyzeHash(ctx context.Context, r *release.Release, hash int, options AnalyzeOptions) (*Part, error) {
	m := r.Manifest
	if options.Fusion != "" && options.Fusion != Intersect {
		return nil, badOption("one file alone allows only --fusion intersect")
	}
	if options.needsContacts() {
		return nil, errOnlySizes("--hash")
	}
	if hash < 0 || hash >= m.Hashes {
		return nil, badOption("--hash is from 0 to %d for this release", m.Hashes-1)
	}
	clock, err := newClock(m, options)
	if err != nil {
		return nil, err
	}
	if err := checkMatrices(1, m.Supernodes, options.Resources.Memory); err != nil {
		return nil, err
	}
	rows := scratch.NewLog[release.Row](budget.Log(options.Resources.Memory, 1))
	defer rows.Close()
	if err := r.Events(ctx, hash, rows.Append); err != nil {
		return nil, err
	}
	program, err := compileFile(ctx, m, rows, clock.transposed(), options.Resources)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	var body bytes.Buffer
	packer, err := zstd.NewWriter(&body, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(program.WriteMatrix(ctx, packer, options.Resources), packer.Close()); err != nil {
		return nil, err
	}
	run := options.run(m)
	return &Part{partHeader{Job: matrixJob(r, run), Run: run, Hash: &hash, Nodes: m.Supernodes}, body.Bytes()}, nil
}

func matrixJob(r *release.Release, run Run) string {
	text, _ := json.Marshal(run) // a Run always encodes
	return fmt.Sprintf("%x", sha256.Sum256(append(text, r.Digest...)))
}

func checkMatrices(count, supernodes int, memory int64) error {
	if need := float64(count) * float64(supernodes) * float64(supernodes) / 8; need > float64(cmp.Or(memory, matrixBytes)) {
		return fmt.Errorf("whole component matrices of this release take %.1f GB: allow that with --memory", need/1e9)
	}
	return nil
}

func (m *Merger) fuseMatrices(ctx context.Context) (*Result, error) {
	manifest := m.Release.Manifest
	if err := checkMatrices(manifest.Hashes, manifest.Supernodes, m.Resources.Memory); err != nil {
		return nil, err
	}
	nodes, err := m.Release.Nodes(ctx)
	if err != nil {
		return nil, err
	}
	var matrices []*matrix.Dense
	for _, p := range m.matrices {
		unpacker, err := zstd.NewReader(bytes.NewReader(p.body), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return nil, err
		}
		dense, ok := matrix.ReadMatrix(unpacker, manifest.Supernodes)
		if unpacker.Close(); !ok {
			return nil, envelope.Damaged(partKind)
		}
		matrices = append(matrices, dense)
	}
	sizes, err := matrix.Intersect(ctx, matrices, nodes.Supernodes, m.Resources)
	if err != nil {
		return nil, err
	}
	return &Result{
		Nodes: nodes.Names(), Sizes: sizes, Lower: Shard{}.ones(len(sizes)), Upper: append([]int{}, sizes...),
		Release: manifest, Run: m.run,
	}, nil
}
