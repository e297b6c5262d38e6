package bulk

import "runtime"

// manyItems take some tens of megabytes, and so far longer to make than to collect.
const manyItems = 1 << 22

// Free collects the garbage of a step that worked on so many items, if they were many. Otherwise
// the next step's lists would be laid out beside it, and the process would need room for both.
func Free(items int) {
	if items >= manyItems {
		runtime.GC()
	}
}
