package scan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A collector takes batches in file order, and does what needs all that came
// before: it numbers the nodes and settles how times are read.
type collector struct {
	*settings
	ctx           context.Context
	visit         func(Batch) error
	nodes, groups nodes.Table

	dates  dateOrder
	cuts   cutTimes
	weight weightCheck
	noise  noiseCheck
	ends   endNotes
	units  unitNotes

	lists              listNotes
	swallowed          badRows
	events, marked     int
	bad                []badRows
	western, shortYear bool
	inexact            bool
	kinds              [timetext.Clock + 1]bool
}

func (c *collector) add(b *parsed) error {
	c.number(b)
	if max(len(c.nodes.IDs), len(c.groups.IDs)) > nodes.Max {
		return fmt.Errorf("the network has more than %d nodes or groups: split it", nodes.Max)
	}
	c.events, c.marked = c.events+len(b.events), c.marked+b.marked
	for _, bad := range b.bad {
		c.bad = countBad(c.bad, bad)
	}
	c.kinds[b.file.Format.Kind] = true
	if b.western && !c.western {
		c.western = true
		c.warn("encoding-guessed", "%s is not UTF-8, and is read as Windows-1252: if accents look wrong, give --encoding", b.file.name)
	}
	c.shortYear, c.inexact = c.shortYear || b.shortYear, c.inexact || b.inexact
	if err := errors.Join(c.cuts.check(b), c.weight.check(b), c.checkNoise(b), c.checkUnits(b)); err != nil {
		return err
	}
	c.ends.add(b)
	c.lists.add(b.lists)
	c.swallowed = badRows{first: cmp.Or(c.swallowed.first, b.swallowed.first), count: c.swallowed.count + b.swallowed.count}
	if err := c.dates.pass(c.ctx, b, c.handOn); err != nil {
		return err
	}
	return b.fatal
}

// handOn passes events whose times are sure to the caller.
func (c *collector) handOn(events []Event, ends []timetext.Value) error {
	events, ends, err := c.dropBackwards(events, ends)
	if err != nil || len(events) == 0 {
		return err
	}
	return c.visit(Batch{events, ends, slices.Clip(c.nodes.IDs), len(c.groups.IDs)})
}

// number turns the provisional codes of a batch into node indices.
func (c *collector) number(b *parsed) {
	if c.hints.Grouped {
		for i, e := range b.events {
			u := c.nodes.Node(e.U, b.names)
			if e.V == alone { // no cell can name this group, as IDs are trimmed
				e.V = b.names.Code(fmt.Appendf(nil, " %d", u))
			}
			b.events[i].U, b.events[i].V = u, c.groups.Node(e.V, b.names)
		}
	} else {
		c.numberPairs(b)
	}
	b.names.Reset()
	namesPool.Put(b.names)
	b.names = nil
}

func (c *collector) numberPairs(b *parsed) {
	direct := c.nodes.Direct()
	for i := range b.events {
		e := &b.events[i]
		if int(e.U) < len(direct) && int(e.V) < len(direct) {
			if u, v := direct[e.U], direct[e.V]; u != 0 && v != 0 {
				e.U, e.V = u-1, v-1
				continue
			}
		}
		e.U = c.nodes.Node(e.U, b.names)
		e.V = c.nodes.Node(e.V, b.names)
		direct = c.nodes.Direct()
	}
}

func (c *collector) close() { c.dates.close() }

// finish makes the checks that need every row, and gives the warnings.
func (c *collector) finish() error {
	if err := errors.Join(c.dates.finish(), c.weight.finish()); err != nil {
		return err
	}
	if err := c.finishNoise(); err != nil {
		return err
	}
	for _, rows := range c.ends.backwards[c.dates.order] {
		c.bad = countBad(c.bad, rows)
	}
	skipped, reasons := describeBad(c.bad)
	switch {
	case c.events == 0 && skipped > 0:
		return fmt.Errorf("every row is bad: %s; check the columns, which --source, --target and --time choose", reasons)
	case c.events == 0 && c.lists.lonely > 0:
		return classed{ErrNoEvents, errors.New("every row names nobody: check --nobody")}
	case c.events == 0:
		return classed{ErrNoEvents, errors.New("the input has no rows")}
	case skipped > 0:
		c.warn("skipped-rows", "skipped %s of %d: %s", counted(skipped, "bad row", "bad rows"), skipped+c.events-c.lists.surplus, reasons)
	}
	c.warnOfTimes()
	c.warnOfUnits()
	c.warnOfEnds()
	c.tellOfRows()
	c.warnOfStandIns()
	c.warnOfIDs()
	return nil
}

func describeBad(all []badRows) (count int, reasons string) {
	each := make([]string, len(all))
	for i, bad := range all {
		count += bad.count
		each[i] = fmt.Sprintf("%d where %v (first at %v)", bad.count, bad.fault, bad.first)
	}
	return count, strings.Join(each, "; ")
}

func (c *collector) warnOfTimes() {
	if c.dates.order != timetext.AnyOrder {
		c.notice("dates are %v, as %v shows", c.dates.order, c.dates.proof)
	}
	if c.shortYear {
		c.notice("dates end in a two-digit year, taken as 1969 to 2068: if the year comes first, give a pattern with --time-format")
	}
	if c.kinds[timetext.Date] && c.kinds[timetext.Number] {
		c.warn("mixed-times", "some files have dates and others numbers, which agree only if the numbers are seconds since 1970")
	}
	if c.cuts.count > 0 {
		c.warn("cut-times", "%s cut to 18 decimal places, so times closer than 1e-18 may count as equal", counted(c.cuts.count, "time was", "times were"))
	}
}

func (c *collector) warnOfIDs() {
	if c.marked > 0 {
		c.warn("marked-rows", "%s with # or %% and read as events: a comment needs a blank after its mark", counted(c.marked, "row starts", "rows start"))
	}
	var twins, missing, words int
	folded := map[string]bool{}
	c.nodes.EachText(func(id string) {
		switch {
		case table.IsMissing(id):
			missing++
		case nodes.LostDigits(id):
		case strings.Trim(id, "-0123456789") != "":
			words++
		}
		if key := nodes.Fold(id); key != id {
			if folded[key] || c.nodes.HasText(key) {
				twins++
			}
			folded[key] = true
		}
	})
	if twins > 0 {
		c.warn("case-twins", "%s from another only by letter case, and stay separate nodes: --fold-case joins them", counted(twins, "ID differs", "IDs differ"))
	}
	if missing > 0 {
		c.warn("missing-ids", "%s spelled like a missing value, and read as a node: if it names no one, list it in --nobody", counted(missing, "ID is", "IDs are"))
	}
	const stray = 20 // with more than one ID in so many, words are a kind of ID too
	if words > 0 && words*stray <= len(c.nodes.IDs) {
		c.warn("stray-ids", "%s not a whole number, while all others are: check for stray rows", counted(words, "ID is", "IDs are"))
	}
	if alike := c.nodes.LookAlikes() + c.groups.LookAlikes(); alike > 0 {
		c.warn("blank-twins", "%s from another only by blanks or invisible characters, such as a no-break space: if they are one node, clean the IDs", counted(alike, "ID differs", "IDs differ"))
	}
	if rounded := c.nodes.Rounded() + c.groups.Rounded(); rounded > 0 {
		c.warn("rounded-ids", "%s like a long number that a float or a spreadsheet has rounded, which merges nodes: export IDs as text", counted(rounded, "ID looks", "IDs look"))
	} else if c.inexact {
		c.warn("rounded-ids", "some IDs are floats too large to hold all their digits, and rounding merges nodes: export IDs as integers or text")
	}
}
