// Package results writes what a user asked for of a result: tables, a page, a figure and the
// summary. It decides which of them gets stdout, and which files are private.
package results

import (
	"context"
	"io"
	"slices"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/resultview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
)

// A Writer writes the results of one run.
type Writer struct {
	Console *console.Console
	Clues   timescale.Clues
	// Version is that of the command, for pages.
	Version string
}

// Result writes the files that the flags ask for, and prints the summary. If
// stdout is taken, the summary goes to stderr.
func (w Writer) Result(ctx context.Context, r *Request, result *consumer.Result, members []string) error {
	scale := timescale.New(result.Release, w.Clues)
	summary := resultview.New(result, scale, r.Top, members)
	w.warnOfResult(r, result, summary)
	mode := output.Public
	if result.Release == nil {
		mode = output.Private
	}
	if r.Report != "" {
		if err := output.Write(ctx, w.Console, r.Report, mode, resultview.Page(result, scale, r.Top, r.OriginChecked, w.Version).Write); err != nil {
			return err
		}
	}
	if r.Figure != "" {
		err := output.Write(ctx, w.Console, r.Figure, output.Public, func(out io.Writer) error { return summary.Figure().Write(out, r.figureFormat()) })
		if err != nil {
			return err
		}
	}
	if r.Sizes != "" {
		if err := output.WriteTable(ctx, w.Console, r.Sizes, mode, cli.SizesTable(result)); err != nil {
			return err
		}
	}
	if r.Distribution != "" {
		if err := output.WriteTable(ctx, w.Console, r.Distribution, output.Public, summary.DistributionTable()); err != nil {
			return err
		}
	}
	if r.Curve != "" {
		if err := output.WriteTable(ctx, w.Console, r.Curve, output.Public, summary.CurveTable()); err != nil {
			return err
		}
	}
	if w.Console.JSON || !slices.Contains(r.Files(), "-") && members == nil {
		return w.Console.Print(summary.JSON(), summary.WriteText)
	}
	w.Console.ClearProgress()
	summary.WriteText(w.Console.Stderr)
	return w.Members(ctx, members)
}

func (w Writer) warnOfResult(r *Request, result *consumer.Result, summary *resultview.Summary) {
	if result.GaveUp {
		w.Console.Warn("fusion-gave-up", "too many contacts are possible for joint fusion, so intersect was used, which gives only an upper bound. "+
			"A release with more --hashes or --supernodes would do better.")
	}
	if summary.Synthetic && r.Top > 0 && !w.Console.JSON {
		w.Console.Warn("top-of-nobody", "--top lists nothing here, since the nodes of a synthetic release are nobody.")
	}
	for _, doubt := range summary.Warnings {
		if w.Console.JSON { // the text has them at its top
			w.Console.Warn(doubt.Code, "%s", doubt.Text)
		}
	}
}

// WarnOfEstimate says how far off the sizes of a method with sketches may be.
func (w Writer) WarnOfEstimate(result *consumer.Result) {
	if result.Estimate {
		w.Console.Warn("estimate", "the sizes are estimates, with a standard error of about %.2f%% (--precision %d). --method matrix is exact.",
			100*result.StandardError, result.Precision)
	}
}
