package scratch

// Large returns n zero items of a type without pointers, on huge pages where the
// system gives them. That spares most page faults and TLB misses in big tables.
func Large[T any](n int) []T {
	items := make([]T, n)
	adviseHuge(bytesOf(items))
	return items
}
