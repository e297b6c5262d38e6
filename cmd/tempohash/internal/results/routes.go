package results

import (
	"context"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/traceview"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// Routes writes the table of a trace, and prints its summary.
func (w Writer) Routes(ctx context.Context, path string, routes *consumer.Routes) error {
	summary, mode := traceview.New(routes, timescale.New(routes.Release, w.Clues)), output.Private
	if routes.Release != nil {
		mode = output.Public
		w.warnOfRoutes(routes)
	}
	if path != "-" || !w.Console.JSON {
		if err := output.WriteTable(ctx, w.Console, path, mode, summary.Table()); err != nil {
			return err
		}
	}
	if path == "-" && !w.Console.JSON {
		w.Console.GiveUpStdout()
	}
	return w.Console.Print(summary, summary.WriteText)
}

// warnOfRoutes says how those of a release may differ from the true ones.
func (w Writer) warnOfRoutes(routes *consumer.Routes) {
	m := routes.Release
	switch {
	case m.Protection.Level == release.DifferentialPrivacy:
		w.Console.Warn("error-unknown", "the error of this trace is unknown: it follows the noisy network of mechanism %s, whose routes may not be the true ones.", m.Protection.Mechanism)
	case routes.Guessed:
		w.Console.Warn("routes-estimated", "the release leaves some contacts, or their order within a tick, in doubt, so a route may not be real. "+
			"The true trace has from %d to %d nodes, and --json bounds each time.", routes.Lower, routes.Upper)
	}
	if m.Kind == formats.Stays {
		w.Console.Warn("routes-by-links", "a release links each stay to one other in its place, so a route may take more hops than it needs, and via is only one of those who were there.")
	}
	if m.Kind.Lasts() && routes.In {
		w.Console.Warn("ends-rounded", "a release keeps of a contact's end only the last rank or tick in which it went on, up to the last in which any began. The true departures may be later.")
	}
}
