package formats

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

// A file of many chunks gives its rows and its nodes in file order.
func TestScanKeepsOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	id := func() string {
		n := random.IntN(3000)
		return [...]string{strconv.Itoa(n), strconv.Itoa(n * 1000), strconv.Itoa(n * 700_000), "0" + strconv.Itoa(n), "x\n" + strconv.Itoa(n)}[random.IntN(5)]
	}
	var text strings.Builder
	var events, ids []string
	seen, lines := map[string]bool{}, 1
	text.WriteString("u,v,t\r\n")
	for i := range 40_000 {
		u, v := id(), id()
		if i < 20_000 {
			u, v = strconv.Itoa(random.IntN(3000)), strconv.Itoa(random.IntN(3000)*1000)
			fmt.Fprintf(&text, "%s,%s,%d\r\n", u, v, i)
		} else {
			fmt.Fprintf(&text, "\"%s\",\"%s\",%d\r\n", u, v, i)
		}
		events, lines = append(events, fmt.Sprintf("%s>%s@%d", u, v, i)), lines+1+strings.Count(u+v, "\n")
		for _, id := range []string{u, v} {
			if !seen[id] {
				ids, seen[id] = append(ids, id), true
			}
		}
	}
	for _, threads := range []int{1, 3} {
		options := ReadOptions{Resources: Resources{Threads: threads}}
		var done, total int64
		options.Resources.Progress = func(_ string, d, t int64) { done, total = d, t }
		s := scanContent(t, text.String(), options)
		if s.want(t, strings.Join(events, " ")); !slices.Equal(s.ids, ids) {
			t.Errorf("%d threads: the nodes are not in order of first appearance", threads)
		}
		if done != int64(text.Len()) || total != done {
			t.Errorf("progress ended at %d of %d, want %d", done, total, text.Len())
		}
		scanContent(t, text.String()+"1,2,x\n", options).wantError(t, fmt.Sprintf("line %d:", lines+1))
	}
}

func TestScanChoosesByValues(t *testing.T) {
	type row struct{ u, v, i, random int }
	const doubt = -1
	for name, c := range map[string]struct {
		cells func(r row) []any
		time  int // the column, or doubt
	}{
		"counter":          {cells: func(r row) []any { return []any{r.u, r.v, r.i} }, time: 3},
		"snapshots":        {cells: func(r row) []any { return []any{r.u, r.v, 1 + r.i/1500} }, time: 3},
		"small, shuffled":  {cells: func(r row) []any { return []any{r.u, r.v, r.random % 50} }, time: 3},
		"like IDs":         {cells: func(r row) []any { return []any{r.u, r.v, r.random % 200} }, time: 3},
		"epochs, shuffled": {cells: func(r row) []any { return []any{r.u, r.v, 1e9 + r.random} }, time: 3},
		"phone numbers":    {cells: func(r row) []any { return []any{1e9 + r.u, 1e9 + r.v, r.random} }, time: 3},
		"sorted by source": {cells: func(r row) []any { return []any{r.i / 15, r.v, r.random} }, time: 3},
		"growing":          {cells: func(r row) []any { return []any{r.i + 1, r.random % (r.i + 1), r.i} }, time: 3},
		"two kinds":        {cells: func(r row) []any { return []any{5000 + r.i, r.v, r.i / 10} }, time: 3},
		"t i j":            {cells: func(r row) []any { return []any{r.i / 4 * 20, r.u, r.v} }, time: 1},
		"t i j, steps":     {cells: func(r row) []any { return []any{r.i, r.u, r.v} }, time: 1},
		"t i j, shuffled":  {cells: func(r row) []any { return []any{1e9 + r.random, r.u, r.v} }, time: 1},
		"t i j weight":     {cells: func(r row) []any { return []any{r.i / 4 * 20, r.u, r.v, r.random % 3} }, time: 1},
		"u v rating t":     {cells: func(r row) []any { return []any{r.u, r.v, r.random%21 - 10, r.random / 7} }, time: 4},
		"u v t rating":     {cells: func(r row) []any { return []any{r.u, r.v, r.i * 7, r.random % 5} }, time: 3},
		"u v weight day":   {cells: func(r row) []any { return []any{r.u, r.v, r.random % 90, 1 + r.i/1500} }, time: doubt},
		"one crowded step": {cells: func(r row) []any { return []any{31220 + r.i/1500*20, r.u, r.v} }, time: 1},
		"row, user, item":  {cells: func(r row) []any { return []any{r.i, r.u, 900 + r.v, 1e9 + r.random} }, time: doubt},
		"u v t duration":   {cells: func(r row) []any { return []any{r.u, r.v, r.i / 3, r.random} }, time: 3},
		"row numbers":      {cells: func(r row) []any { return []any{r.i, r.u, r.v, 1e9 + r.random} }, time: 4},
		"ratings":          {cells: func(r row) []any { return []any{r.u, r.v, r.random%5 + 1} }, time: doubt},
		"shares":           {cells: func(r row) []any { return []any{r.u, r.v, float64(r.random) / 1e5} }, time: doubt},
		"counts":           {cells: func(r row) []any { return []any{r.u, r.v, 100_000 / (r.random + 1)} }, time: doubt},
		"ones":             {cells: func(r row) []any { return []any{r.u, r.v, 1} }, time: doubt},
		"late weights":     {cells: func(r row) []any { return []any{r.u, r.v, 1 + r.i/2000*r.random%3} }, time: doubt},
		"steps or sources": {cells: func(r row) []any { return []any{r.i / 20, r.u, r.v} }, time: doubt},
		"two unsorted":     {cells: func(r row) []any { return []any{r.u, r.v, r.random % 977, r.random / 7} }, time: doubt},
		"row number, no t": {cells: func(r row) []any { return []any{r.i, r.u, r.v, r.random % 5} }, time: doubt},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(5, 6))
			var text strings.Builder
			for i := range 3000 {
				fmt.Fprintln(&text, c.cells(row{random.IntN(200), random.IntN(200), i, random.IntN(100_000)})...)
			}
			s := scanContent(t, text.String(), ReadOptions{})
			switch source := map[bool]int{false: 1, true: 2}[c.time == 1 || name == "row numbers"]; c.time {
			case doubt:
				s.wantError(t, "give --")
			default:
				s.wantNotice(t, fmt.Sprintf("source = column %d, target = column %d, time = column %d", source, source+1, c.time))
			}
		})
	}
}

// Whatever the IDs, three columns with the last in order are source, target, time.
func TestScanTakesOrderedTriples(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 400 {
		var text, want []string
		nodes, base, at, gap := 2+random.IntN(30), []int{0, 1, 100, 1e9}[random.IntN(4)], random.IntN(3), 2+random.IntN(20)
		for range 1 + random.IntN(1<<random.IntN(6)) {
			u, v := base+random.IntN(nodes), base+random.IntN(nodes)
			text, want = append(text, fmt.Sprint(u, v, at)), append(want, fmt.Sprintf("%d>%d@%d", u, v, at))
			at += random.IntN(gap)
		}
		scanPaths(t, ReadOptions{Stdin: strings.NewReader(strings.Join(text, "\n"))}, "-").want(t, strings.Join(want, " "))
	}
}

func TestScanHoldsDatesUntilSure(t *testing.T) {
	rows := 300_000 // more than stay in memory
	if testing.Short() {
		rows = 30_000
	}
	text := strings.Repeat("a,b,01/02/1970\n", rows) + "a,b,01/13/1970\n"
	scanContent(t, text, ReadOptions{}).want(t, strings.Repeat("a>b@86400 ", rows)+"a>b@1036800")
}

func TestScanSlowPipe(t *testing.T) {
	for name, lines := range map[string][]string{
		"text": {"from,to,time\n", "a,b,1\n", "b,c,2\nc,", "d,3\n"},
		"JSON": {"\n", `{"u":1,"v":2,"t":1}` + "\n", `{"u":1,"v":2,"t":2}` + "\n{", `"u":1,"v":2,"t":3}` + "\n"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r, w := io.Pipe()
				defer w.Close()
				ctx, cancel := context.WithCancel(t.Context())
				events, result := make(chan Event, 10), make(chan error, 1)
				go func() {
					_, err := Scan(ctx, []string{"-"}, ReadOptions{Stdin: r}, func(batch []Event, _ []string) error {
						for _, e := range batch {
							events <- e
						}
						return nil
					})
					result <- err
				}()
				for i, line := range lines {
					_, err := io.WriteString(w, line)
					must(t, err)
					if time.Sleep(time.Second); len(events) != i {
						t.Errorf("%d events after %d writes, want %d", len(events), i+1, i)
					}
				}
				cancel()
				if err := <-result; !errors.Is(err, context.Canceled) {
					t.Errorf("a cancel during a blocked read gave %v", err)
				}
			})
		})
	}
}

func TestScanPassesOnErrors(t *testing.T) {
	failure := errors.New("failed")
	text := benchmarkText("%d %d %[3]d\n", 50_000)
	for _, content := range []string{text, inputFixture(t, "duckdb-groups.parquet"), inputFixture(t, "exceljs.xlsx")} {
		path := writeInput(t, t.TempDir(), "in", content)
		if _, err := Scan(t.Context(), []string{path}, ReadOptions{}, func([]Event, []string) error { return failure }); !errors.Is(err, failure) {
			t.Errorf("got %v, want the error of visit", err)
		}
	}
	stdin := io.MultiReader(strings.NewReader(text), iotest.ErrReader(failure))
	if s := scanPaths(t, ReadOptions{Stdin: stdin}, "-"); !errors.Is(s.err, failure) {
		t.Errorf("got %v, want the error of the reader", s.err)
	}
}

func TestScanKeepsNoRows(t *testing.T) {
	if testing.Short() {
		t.Skip("reads five million rows")
	}
	text := benchmarkText("%d %d %[3]d\n", 50_000)
	var parts []io.Reader
	for range 100 {
		parts = append(parts, strings.NewReader(text))
	}
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, most, batches := live(), int64(0), 0
	options := ReadOptions{Stdin: io.MultiReader(parts...), Resources: Resources{Threads: 2}}
	_, err := Scan(t.Context(), []string{"-"}, options, func([]Event, []string) error {
		if batches++; batches%50 == 0 {
			most = max(most, live()-before)
		}
		return nil
	})
	if err != nil || most <= 0 || most > 16<<20 {
		t.Errorf("held %d bytes for 120 MB of events: %v", most, err)
	}
}
