// Package scan turns files into events, in two steps. Detection, in package
// table, yields one [table.Layout] for a file. Reading then makes each event from
// that layout and its own row alone, so rows can be read in parallel. The order
// of day and month is the one thing that is settled for the whole run.
package scan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// maxParsers is where the serial numbering of nodes stops keeping up.
const maxParsers = 8

// An Event is formats.Event, field for field.
type Event struct {
	U, V uint32
	T    timetext.Value
}

// A Batch is some events in file order. The receiver may keep it.
type Batch struct {
	// With Options.Group, V is the number of a group, and no node.
	Events []Event
	// Ends is nil, or has the end or the arrival of each event. None is before its
	// event's time, and one that is missing is [Open].
	Ends []timetext.Value
	// IDs names the nodes so far, and Groups counts the groups so far.
	IDs    []string
	Groups int
}

// Files hands the events of paths to visit, as formats.Scan describes.
func Files(ctx context.Context, paths []string, options Options, visit func(Batch) error) ([]string, error) {
	set, err := options.settings()
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, classed{ErrOption, errors.New("no input: give a file, a folder, or - for standard input")}
	}
	ctx, cancel := context.WithCancel(ctx)
	parsers := min(options.Workers, maxParsers)
	s := &scanner{ctx: ctx, settings: set, tasks: make(chan *task, 2*parsers+1), turns: make(chan struct{}, parsers)}
	s.walker = input.Walker{Stdin: options.Stdin, Visit: s.readFile, Skip: func(name string) { s.leaveOut(name, nil) }}
	s.walker.Warn, s.several = func(code, text string) { s.alert(code, "%s", text) }, len(paths) > 1
	if options.Stdin == nil {
		s.walker.Stdin = os.Stdin
	}
	defer s.running.Wait()
	defer cancel()
	s.running.Go(func() {
		defer close(s.tasks)
		s.failure = s.walk(paths)
	})

	c := &collector{ctx: ctx, settings: set, visit: visit}
	defer c.close()
	for t := range s.tasks {
		err := t.deliver(ctx, func(b *parsed) error {
			err := c.add(b)
			done, total := s.walker.Progress()
			options.Progress(done, total)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if s.failure != nil {
		return nil, s.failure
	}
	if err := c.finish(); err != nil {
		return nil, err
	}
	return c.nodes.IDs, nil
}

// A scanner walks through the files on a goroutine of its own, and cuts them
// into tasks that run in parallel. A collector takes their results in order.
type scanner struct {
	*settings
	ctx     context.Context
	walker  input.Walker
	tasks   chan *task
	turns   chan struct{} // one for each task that runs
	running sync.WaitGroup
	failure error // of the walk
	several bool  // paths were given
	current *input.File

	prior    *table.Layout // of the latest file
	reading  string        // how that was read
	alike    int           // files since then that were read the same way
	leftOut  int
	unusable error // why the first file that was left out has no events
}

// A task parses one piece of a file.
type task struct {
	parse   func(emit func(*parsed) error) error
	results chan *parsed  // nil if the collector runs parse itself
	taken   chan struct{} // closed when all results are collected
	err     error
}

// taskBacklog is how many batches a task may run ahead of the collector.
const taskBacklog = 8

// start runs parse in parallel with other tasks. With one thread it runs only
// when its turn has come.
func (s *scanner) start(parse func(emit func(*parsed) error) error) error {
	t := &task{parse: parse}
	if cap(s.turns) > 1 {
		if err := send(s.ctx, s.turns, struct{}{}); err != nil {
			return err
		}
		t.results, t.taken = make(chan *parsed, taskBacklog), make(chan struct{})
		s.running.Go(func() {
			t.err = parse(func(b *parsed) error { return send(s.ctx, t.results, b) })
			// A backlog keeps its turn, or finished tasks would pile up in memory.
			if close(t.results); len(t.results) > 1 {
				select {
				case <-t.taken:
				case <-s.ctx.Done():
				}
			}
			<-s.turns
		})
	}
	return send(s.ctx, s.tasks, t)
}

// inTurn has the collector run do after all that was started before.
func (s *scanner) inTurn(do func(emit func(*parsed) error) error) error {
	return send(s.ctx, s.tasks, &task{parse: do})
}

func (t *task) deliver(ctx context.Context, collect func(*parsed) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if t.results == nil {
		return t.parse(collect)
	}
	defer close(t.taken)
	for b := range t.results {
		if err := collect(b); err != nil {
			return err
		}
	}
	return t.err
}

func send[T any](ctx context.Context, to chan<- T, value T) error {
	select {
	case to <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// later queues a message. It is dropped only if the scan has ended.
func (s *scanner) later(say func()) {
	_ = s.inTurn(func(func(*parsed) error) error {
		say()
		return nil
	})
}

func (s *scanner) tell(format string, args ...any) { s.later(func() { s.notice(format, args...) }) }

func (s *scanner) alert(code, format string, args ...any) {
	s.later(func() { s.warn(code, format, args...) })
}

func (s *scanner) walk(paths []string) error {
	err := s.walker.Walk(s.ctx, paths)
	s.tellAlike()
	switch {
	case err != nil:
		return err
	case s.prior == nil && s.unusable != nil:
		return s.unusable
	case s.prior == nil:
		return classed{ErrNoEvents, errors.New("there is no file of events in the folder or archive: check the path")}
	case s.leftOut > maxLeftOutNotices:
		s.alert("left-out", "%d more files were left out", s.leftOut-maxLeftOutNotices)
	}
	return nil
}

func (s *scanner) readFile(f *input.File) error {
	read := s.readText
	switch f.Kind {
	case input.Parquet:
		read = s.readParquet
	case input.Workbook:
		read = s.readWorkbook
	}
	s.current = f
	err := s.withPartitionAdvice(read(f))
	switch {
	case err == nil || s.ctx.Err() != nil:
		return s.ctx.Err()
	case errors.Is(err, table.ErrEmpty) || errors.Is(err, table.ErrHeaderOnly):
		s.leaveOut(f.Name, classed{ErrNoEvents, err})
	case f.Member && (errors.Is(err, table.ErrNotEvents) || errors.Is(err, input.ErrBinary)):
		if s.leaveOut(f.Name, err); s.options.ForNoise && s.leftOut <= maxLeftOutNotices {
			w := table.FromValues("that it holds no events", "name only the files of events")
			s.alert(w.Code, "%s: %s", f.Name, w.Text)
		}
	default:
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	return nil
}

// maxLeftOutNotices keeps a folder full of other files from flooding the terminal.
const maxLeftOutNotices = 20

// leaveOut notes a file without events. why is nil if its name tells. The first
// reason is held back, since it is the error if no file has events.
func (s *scanner) leaveOut(name string, why error) {
	if why != nil {
		why = fmt.Errorf("%s: %w", name, why)
		if s.prior == nil && (s.unusable == nil || errors.Is(s.unusable, ErrNoEvents) && !errors.Is(why, ErrNoEvents)) {
			if why, s.unusable = s.unusable, why; why == nil {
				return
			}
		}
	}
	if s.leftOut++; s.leftOut > maxLeftOutNotices {
		return
	}
	if why == nil {
		s.tell("left out %s, which is not a data file", name)
	} else {
		s.alert("left-out", "left out %v", why)
	}
}

// begin announces how a file is read, and returns what its tasks share.
func (s *scanner) begin(name, container, unit string, layout *table.Layout) *eventFile {
	if s.prior == nil && s.unusable != nil {
		s.alert("left-out", "left out %v", s.unusable)
	}
	s.prior = layout
	file := newEventFile(s.settings, layout, name, unit)
	if reading := container + ", " + layout.Describe(unit) + s.placeInTime(file); reading == s.reading {
		s.alike++
	} else {
		s.tellAlike()
		s.reading = reading
		s.tell("%s: %s", name, reading)
		for _, warning := range layout.Warnings {
			s.alert(warning.Code, "%s: %s", name, warning.Text)
		}
	}
	return file
}

func (s *scanner) tellAlike() {
	if s.alike > 0 {
		s.tell("%s read the same way", counted(s.alike, "more file was", "more files were"))
	}
	s.alike = 0
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// hintsNow returns what is known before a file is looked at.
func (s *scanner) hintsNow() table.Hints {
	hints := s.hints
	hints.Prior = s.prior
	return hints
}
