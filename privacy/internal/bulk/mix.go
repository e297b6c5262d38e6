package bulk

// Mix scrambles a number, so that near ones get unrelated keys. It is the finaliser of SplitMix64,
// and no guarantee depends on its quality.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
