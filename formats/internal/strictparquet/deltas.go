package strictparquet

// maxDeltaBlock is the most values that parquet-go takes in one block.
const maxDeltaBlock = 1 << 16

// A deltaRun describes integers in Parquet's delta coding. That stores their differences
// in blocks, and gives each miniblock of a block its own number of bits.
type deltaRun struct {
	block, miniblocks, values uint64
	// widest is the most bits of any miniblock, which parquet-go's assembly takes on trust.
	widest byte
	// short is set if the last miniblock is cut short, as some writers leave it.
	short bool
	rest  []byte
}

// skimDeltas passes over the delta-coded integers at the start of data, if there are no
// more than most.
func skimDeltas(data []byte, most int32) (run deltaRun, ok bool) {
	s := skimmer{data: data}
	var first uint64
	for _, number := range []*uint64{&run.block, &run.miniblocks, &run.values, &first} {
		if *number, ok = s.varint(); !ok {
			return deltaRun{}, false
		}
	}
	if run.block > maxDeltaBlock || run.miniblocks == 0 || run.miniblocks > run.block || run.values > uint64(most) {
		return deltaRun{}, false
	}
	each := run.block / run.miniblocks
	for left := int64(run.values) - 1; left > 0; {
		// A block begins with its least difference, and the width of each miniblock.
		if _, ok = s.varint(); !ok || uint64(len(s.data)) < run.miniblocks {
			return deltaRun{}, false
		}
		size := run.miniblocks
		for _, width := range s.data[:run.miniblocks] {
			if left > 0 {
				run.widest, size, left = max(run.widest, width), size+uint64(width)*each/8, left-int64(each)
			}
		}
		if !s.take(size) {
			s.data, run.short = nil, true
		}
	}
	run.rest = s.data
	return run, true
}
