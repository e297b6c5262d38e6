package main

import (
	"errors"
	"io"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"

	"github.com/tempohash/tempohash/formats/release"
)

func TestRetryIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for cause, want := range map[error]int{nil: 1, io.ErrUnexpectedEOF: attempts, release.ErrDamaged: 1, errChanged: 1} {
			calls := 0
			err := retry(t.Context(), "outer", func() error {
				return retry(t.Context(), "inner", func() error {
					calls++
					return cause
				})
			})
			if calls != want || !errors.Is(err, cause) {
				t.Errorf("%v: %d calls gave %v, want %d", cause, calls, err, want)
			}
		}
	})
}

func TestAWorkerDoesOneStepAtATime(t *testing.T) {
	var busy sync.Mutex
	var steps sync.WaitGroup
	for range 4 {
		steps.Go(func() {
			_ = new(job).work(t.Context(), "step", func() error {
				if !busy.TryLock() {
					t.Error("two steps ran at once")
					return nil
				}
				defer busy.Unlock()
				time.Sleep(10 * time.Millisecond)
				return nil
			})
		})
	}
	steps.Wait()
}

func TestLimitsReachTheWorker(t *testing.T) {
	j, err := (&settings{release: "release", sizes: "sizes.csv", shards: 1, threads: 3, memory: "2GB"}).job()
	must(t, err)
	must(t, j.work(t.Context(), "step", func() error {
		options, err := j.options()
		if r, heap := options.Resources, debug.SetMemoryLimit(-1); r.Threads != 3 || r.Memory != 2e9 || heap != 2e9 {
			t.Errorf("got %+v, and a heap limit of %d", r, heap)
		}
		return err
	}))
}

// No runner is called here.
func TestNothingStartsByDefault(t *testing.T) {
	for _, c := range []struct {
		runner, endpoint, environment string
		async                         bool
		says                          string
	}{
		{"", "given", "loopback", false, "give --runner"},
		{"direct", "given", "loopback", false, "give --runner"},
		{"prism", "", "loopback", false, "--endpoint"},
		{"flink", "given", "", false, "--environment_type"},
		{"spark", "given", "loopback", true, "--async"},
	} {
		*runnerName, *jobopts.Endpoint, *jobopts.EnvironmentType, *jobopts.Async = c.runner, c.endpoint, c.environment, c.async
		if _, err := chooseRunner(); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	*runnerName, *jobopts.EnvironmentType, *jobopts.Async = "flink", "external", false
	if _, err := chooseRunner(); err == nil && *jobopts.WorkerBinary == "" {
		t.Error("Beam is left to compile a worker")
	}
}
