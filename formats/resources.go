package formats

import "runtime"

// Resources bounds what a run may use, and lets the caller watch it. The zero
// value uses every core and as much memory as the job needs.
type Resources struct {
	// Threads is the most goroutines that compute at once. Zero means all cores.
	Threads int
	// Memory is the budget in bytes. Events that do not fit go to private
	// scratch files. Zero means no limit.
	Memory int64
	// Progress, if set, is told how far a stage has come. total is zero when it
	// is unknown. It may be called from several goroutines at once.
	Progress func(stage string, done, total int64)
}

// Workers returns the number of goroutines that may compute at once.
func (r Resources) Workers() int {
	if r.Threads > 0 {
		return r.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// Report calls Progress if it is set.
func (r Resources) Report(stage string, done, total int64) {
	if r.Progress != nil {
		r.Progress(stage, done, total)
	}
}
