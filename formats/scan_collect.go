package formats

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A collector takes batches in file order, and does what needs all that came
// before: it numbers the nodes and settles how times are read.
type collector struct {
	*settings
	ctx   context.Context
	visit func(batch []Event, ids []string) error
	nodes nodes.Table

	dates  dateOrder
	cuts   cutTimes
	weight weightCheck

	events, marked     int
	bad                []badRows
	western, shortYear bool
	kinds              [timetext.Clock + 1]bool
}

func (c *collector) add(b *parsed) error {
	c.number(b)
	if len(c.nodes.IDs) > maxNodes {
		return fmt.Errorf("the network has more than %d nodes: split it", maxNodes)
	}
	c.events, c.marked = c.events+len(b.events), c.marked+b.marked
	for _, bad := range b.bad {
		c.bad = countBad(c.bad, bad)
	}
	c.kinds[b.file.Format.Kind] = true
	if b.western && !c.western {
		c.western = true
		c.notice("warning: %s is not UTF-8, and is read as Windows-1252: if accents look wrong, give --encoding", b.file.name)
	}
	c.shortYear = c.shortYear || b.shortYear
	if err := errors.Join(c.cuts.check(b), c.weight.check(b)); err != nil {
		return err
	}
	err := c.dates.pass(c.ctx, b, func(batch []Event) error {
		if len(batch) == 0 {
			return nil
		}
		ids := c.nodes.IDs
		return c.visit(batch, ids[:len(ids):len(ids)])
	})
	if err != nil {
		return err
	}
	return b.fatal
}

// number turns the provisional codes of a batch into node indices.
func (c *collector) number(b *parsed) {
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
	b.names.Reset()
	namesPool.Put(b.names)
	b.names = nil
}

func (c *collector) close() { c.dates.close() }

// finish makes the checks that need every row, and gives the warnings.
func (c *collector) finish() error {
	if err := errors.Join(c.dates.finish(), c.weight.finish()); err != nil {
		return err
	}
	skipped, reasons := 0, make([]string, len(c.bad))
	for i, bad := range c.bad {
		skipped += bad.count
		reasons[i] = fmt.Sprintf("%d where %v (first at %v)", bad.count, bad.fault, bad.first)
	}
	switch {
	case c.events == 0 && skipped > 0:
		return fmt.Errorf("every row is bad: %s; check the columns, which --source, --target and --time choose", strings.Join(reasons, "; "))
	case c.events == 0:
		return classed{ErrNoEvents, errors.New("the input has no rows")}
	case skipped > 0:
		c.notice("warning: skipped %s of %d: %s", counted(skipped, "bad row", "bad rows"), skipped+c.events, strings.Join(reasons, "; "))
	}
	c.warnOfTimes()
	c.warnOfIDs()
	return nil
}

func (c *collector) warnOfTimes() {
	if c.dates.order != timetext.AnyOrder {
		c.notice("dates are %v, as %v shows", c.dates.order, c.dates.proof)
	}
	if c.shortYear {
		c.notice("dates end in a two-digit year, taken as 1969 to 2068: if the year comes first, give a pattern with --time-format")
	}
	if c.kinds[timetext.Date] && c.kinds[timetext.Number] {
		c.notice("warning: some files have dates and others numbers, which agree only if the numbers are seconds since 1970")
	}
	if c.cuts.count > 0 {
		c.notice("warning: %s cut to 18 decimal places, so times closer than 1e-18 may count as equal", counted(c.cuts.count, "time was", "times were"))
	}
}

func (c *collector) warnOfIDs() {
	if c.marked > 0 {
		c.notice("warning: %s with # or %% and read as events: a comment needs a blank after its mark", counted(c.marked, "row starts", "rows start"))
	}
	var twins, missing, rounded, words int
	folded := map[string]bool{}
	c.nodes.EachText(func(id string) {
		switch {
		case table.IsMissing(id):
			missing++
		case lostDigits(id):
			rounded++
		case strings.Trim(id, "-0123456789") != "":
			words++
		}
		if key := foldedID(id); key != id {
			if folded[key] || c.nodes.HasText(key) {
				twins++
			}
			folded[key] = true
		}
	})
	if twins > 0 {
		c.notice("warning: %s from another only by letter case, and stay separate nodes: --fold-case joins them", counted(twins, "ID differs", "IDs differ"))
	}
	if missing > 0 {
		c.notice("warning: %s spelled like a missing value, and read as a node: empty such cells if they name nobody", counted(missing, "ID is", "IDs are"))
	}
	if words > 0 && words*20 <= len(c.nodes.IDs) {
		c.notice("warning: %s not a whole number, while all others are: check for stray rows", counted(words, "ID is", "IDs are"))
	}
	if rounded > 0 {
		c.notice("warning: %s like a long number that a spreadsheet has rounded, which merges nodes: export IDs as text", counted(rounded, "ID looks", "IDs look"))
	}
}
