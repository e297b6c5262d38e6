package bulk

// Mix scrambles a number, so that near ones get unrelated keys. It is the finaliser of SplitMix64,
// and no guarantee depends on its quality.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// PairKey is the same for both orders of two nodes, and differs from that of every other pair.
// It is never 0 if the nodes differ.
func PairKey(u, v uint32) uint64 { return uint64(min(u, v))<<32 | uint64(max(u, v)) }
