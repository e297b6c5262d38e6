package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/sizes"
)

// The modes of output files. Those that hold real IDs are private.
const (
	privateFile fs.FileMode = 0o600
	publicFile  fs.FileMode = 0o666
)

// resultFlags say what to write of a result.
type resultFlags struct {
	sizes, distribution, members, report, figure, curve string
	top                                                 int
	// spreads says that a curve or a transmission is asked for.
	spreads bool
	// originChecked says that the release has the signature that --signer demands.
	originChecked bool
}

func addResultFlags(cmd *cobra.Command) *resultFlags {
	f := new(resultFlags)
	cmd.Flags().StringVar(&f.sizes, "sizes", "", "write each node's size to this `FILE`: CSV, Parquet by extension, or - for stdout")
	cmd.Flags().StringVar(&f.distribution, "distribution", "", "write the number of nodes of each size to this `FILE`, likewise")
	cmd.Flags().IntVar(&f.top, "top", 0, "list the `N` nodes with the largest components")
	return f
}

func (f *resultFlags) addMembers(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.members, "members", "", "list the nodes in the component of this `NODE`")
}

// addPages adds the flags for a page and a figure.
func (f *resultFlags) addPages(cmd *cobra.Command) {
	addReport(cmd, &f.report)
	cmd.Flags().StringVar(&f.figure, "figure", "", "plot the tail, or the curve if there is one, with its interval or bounds, in this `FILE`: .svg, .pdf or .png")
}

func (f *resultFlags) figureFormat() string { return strings.ToLower(filepath.Ext(f.figure)) }

// files returns the outputs, in the order of [outputFlags].
func (f *resultFlags) files() []string {
	return []string{f.sizes, f.distribution, f.curve, f.report, f.figure}
}

var outputFlags = []string{"sizes", "distribution", "curve", "report", "figure"}

func (a *app) checkResultFlags(f *resultFlags, inputs ...string) error {
	claims, tables := 0, []string{f.sizes, f.distribution, f.curve}
	for _, claimed := range []bool{f.sizes == "-", f.distribution == "-", f.curve == "-", a.json || f.members != ""} {
		if claimed {
			claims++
		}
	}
	switch {
	case f.top < 0:
		return usageError("--top is a number of nodes, such as 10")
	case claims > 1:
		return usageError("two outputs would go to stdout: with --json, --members or another -, give --sizes, --distribution or --curve a file")
	case slices.ContainsFunc(tables, func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xlsx") }):
		return usageError("tables are written as CSV or Parquet: end the name in .csv, which spreadsheets open")
	case f.figure != "" && !slices.Contains(report.Formats, f.figureFormat()):
		return usageError("the name of --figure gives its format: end it in .svg, .pdf or .png")
	}
	if err := checkReport(f.report); err != nil {
		return err
	}
	files := f.files()
	for i, path := range files {
		if slices.ContainsFunc(files[:i], func(other string) bool { return path != "" && path == other }) {
			return usageError("two outputs would go to one place: give --%s a file of its own", outputFlags[i])
		}
		if err := checkOutput(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// onlyMembers reports that no sizes need to be computed.
func (a *app) onlyMembers(f *resultFlags) bool {
	return !a.json && f.members != "" && *f == resultFlags{members: f.members}
}

func (a *app) writeMembers(ctx context.Context, members []string) error {
	return a.writeOutput(ctx, "-", 0, func(w io.Writer) error {
		for _, member := range members {
			if _, err := fmt.Fprintln(w, formats.CSVText(shown(member))); err != nil {
				return err
			}
		}
		return nil
	})
}

// writeResult writes the files that the flags ask for, and prints the summary. If
// stdout is taken, the summary goes to stderr.
func (a *app) writeResult(ctx context.Context, f *resultFlags, result *consumer.Result, members []string) error {
	summary := summarize(result, a.timeScale(result.Release), f.top, members)
	if result.GaveUp {
		a.warn("fusion-gave-up", "too many contacts are possible for joint fusion, so intersect was used, which gives only an upper bound. "+
			"A release with more --hashes or --supernodes would do better.")
	}
	if summary.synthetic && f.top > 0 && !a.json {
		a.warn("top-of-nobody", "--top lists nothing here, since the nodes of a synthetic release are nobody.")
	}
	for _, w := range summary.Warnings {
		if a.json { // the text has them at its top
			a.warn(w.Code, "%s", w.Text)
		}
	}
	mode := publicFile
	if result.Release == nil {
		mode = privateFile
	}
	if f.report != "" {
		if err := a.writeOutput(ctx, f.report, mode, resultPage(result, summary.scale, f.top, f.originChecked).Write); err != nil {
			return err
		}
	}
	if f.figure != "" {
		figure := summary.tailFigure(result)
		if result.Curve != nil {
			figure = summary.curveFigure()
		}
		err := a.writeOutput(ctx, f.figure, publicFile, func(w io.Writer) error { return figure.Write(w, f.figureFormat()) })
		if err != nil {
			return err
		}
	}
	if f.sizes != "" {
		if err := a.writeTable(ctx, f.sizes, mode, cli.SizesTable(result)); err != nil {
			return err
		}
	}
	if f.distribution != "" {
		if err := a.writeTable(ctx, f.distribution, publicFile, distributionTable(summary.Distribution)); err != nil {
			return err
		}
	}
	if f.curve != "" {
		if err := a.writeTable(ctx, f.curve, publicFile, summary.curveTable()); err != nil {
			return err
		}
	}
	if a.json && summary.outbreaks != nil {
		return a.print(summary.outbreaks, nil)
	}
	if a.json || !slices.Contains(f.files(), "-") && members == nil {
		return a.print(summary, summary.write)
	}
	a.progress.clear()
	summary.write(a.stderr)
	return a.writeMembers(ctx, members)
}

func distributionTable(d consumer.Distribution) sizes.Table {
	table := sizes.Table{{Name: "size"}, {Name: "nodes"}}
	for _, f := range d {
		table[0].Numbers, table[1].Numbers = append(table[0].Numbers, f.Size), append(table[1].Numbers, f.Nodes)
	}
	return table
}

// writePart stores a part, and says so.
func (a *app) writePart(ctx context.Context, path string, mode fs.FileMode, part *consumer.Part) error {
	if err := a.writeOutput(ctx, path, mode, part.Write); err != nil {
		return err
	}
	return a.print(map[string]string{"part": path}, func(w io.Writer) {
		fmt.Fprintf(w, "Wrote %s. Join all parts with: tempohash merge PART...\n", shown(path))
	})
}
