//go:build !purego

package kernel

// Every arm64 processor that Go supports has NEON.
func native() []Kernel { return []Kernel{{"neon", sweepNEON, joinNEON, countNEON}} }

//go:noescape
func sweepNEON(rows []Row, ops []Op)

//go:noescape
func countNEON(rows []Row, picks []uint32, k int, counts []uint32)

//go:noescape
func joinNEON(rows []Row, gates []Gate)
