package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/tempohash/tempohash/formats/durable"
)

// runStream pipes events into a stream with a state, and returns the sizes.
func runStream(ctx context.Context, state string, events io.Reader, stderr io.Writer, flags ...string) (string, error) {
	var stdout bytes.Buffer
	a := &app{stdin: events, stdout: &stdout, stderr: stderr}
	err := a.run(ctx, append([]string{"reach", "-", "--stream", "--state", state, "--sizes", "-"}, flags...))
	return stdout.String(), err
}

func streamText(t *testing.T, state, rows string) string {
	t.Helper()
	sizes, err := runStream(t.Context(), state, strings.NewReader("source,target,time\n"+rows), io.Discard)
	if err != nil {
		t.Error(err)
	}
	return sizes
}

func TestStateSurvivesAFailureAtEachStep(t *testing.T) {
	const before, after = "node,size\na,2\nb,2\n", "node,size\na,3\nb,3\nc,2\n"
	full := errors.New("the disk is full")
	var failed []string
	for failAt := 0; ; failAt++ {
		state := filepath.Join(t.TempDir(), "state")
		streamText(t, state, "a,b,1\n")
		var steps []string
		ctx := durable.Observe(t.Context(), func(step, _ string) error {
			if steps = append(steps, step); len(steps) == failAt+1 {
				return full
			}
			return nil
		})
		sizes, err := runStream(ctx, state, strings.NewReader("source,target,time\nb,c,2\n"), io.Discard)
		if err == nil {
			break
		}
		want := before
		if strings.Contains(strings.Join(failed, " "), "rename") {
			want = after
		}
		if got := streamText(t, state, ""); !errors.Is(err, full) || sizes != "" || got != want {
			t.Errorf("failing at %v: error %v, output %q, and then sizes %q", steps, err, sizes, got)
		}
		if entries, _ := os.ReadDir(filepath.Dir(state)); len(entries) != 2 {
			t.Errorf("failing at %v leaves %v, want the state and its lock", steps, entries)
		}
		failed = append(failed, steps[failAt])
	}
	if got := strings.Join(failed, " "); got != "write sync rename sync" {
		t.Errorf("the steps that failed are %q", got)
	}
}

// A lineWatcher calls seen for each write that holds its text.
type lineWatcher struct {
	text string
	seen func()
}

func (w lineWatcher) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(w.text)) {
		w.seen()
	}
	return len(line), nil
}

// The pipe never ends, so only a report on a silent pipe lets this test finish.
func TestInterruptAfterARunningReportLeavesTheState(t *testing.T) {
	state := filepath.Join(t.TempDir(), "state")
	before := streamText(t, state, "a,b,1\n")
	events, producer := io.Pipe()
	defer producer.Close()
	go fmt.Fprint(producer, "source,target,time\nb,c,2\n")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, err := runStream(ctx, state, events, lineWatcher{"2 events, 3 nodes: out-component mean 2.7, max 3", interrupt}, "--report-every", "5ms")
	if got := streamText(t, state, ""); !errors.Is(err, context.Canceled) || got != before {
		t.Errorf("error %v, and then sizes %q", err, got)
	}
}

func TestRunsAtOnceKeepEachOthersEvents(t *testing.T) {
	const runs = 6
	state := filepath.Join(t.TempDir(), "state")
	var group sync.WaitGroup
	for i := range runs {
		group.Go(func() { streamText(t, state, fmt.Sprintf("hub,n%d,5\n", i)) })
	}
	group.Wait()
	if sizes := streamText(t, state, ""); !strings.Contains(sizes, fmt.Sprintf("hub,%d\n", runs+1)) {
		t.Errorf("sizes %q", sizes)
	}
	if info, err := os.Stat(state); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the state is not private: %v (%v)", info, err)
	}
}
