package results

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
)

// A Request says what to write of a result.
type Request struct {
	// These are files, or empty. A table may also be "-", for stdout.
	Sizes, Distribution, Curve, Report, Figure string
	// Members is a node whose component to list, and Top a number of nodes.
	Members string
	Top     int
	// Spreads says that a curve or a transmission is asked for.
	Spreads bool
	// OriginChecked says that the release has the signature that --signer demands.
	OriginChecked bool
}

func (r *Request) figureFormat() string { return strings.ToLower(filepath.Ext(r.Figure)) }

// Files returns the outputs. Those that are not asked for are empty.
func (r *Request) Files() []string {
	return []string{r.Sizes, r.Distribution, r.Curve, r.Report, r.Figure}
}

// outputFlags name the outputs, in the order of [Request.Files].
var outputFlags = []string{"sizes", "distribution", "curve", "report", "figure"}

// Check finds, before any work, outputs that cannot be written or that would get in each other's way.
func (r *Request) Check(asJSON bool, inputs ...string) error {
	claims, tables := 0, []string{r.Sizes, r.Distribution, r.Curve}
	for _, claimed := range []bool{r.Sizes == "-", r.Distribution == "-", r.Curve == "-", asJSON || r.Members != ""} {
		if claimed {
			claims++
		}
	}
	switch {
	case r.Top < 0:
		return exit.Usage("--top is a number of nodes, such as 10")
	case claims > 1:
		return exit.Usage("two outputs would go to stdout: with --json, --members or another -, give --sizes, --distribution or --curve a file")
	case slices.ContainsFunc(tables, output.IsWorkbook):
		return exit.Usage("tables are written as CSV or Parquet: end the name in .csv, which spreadsheets open")
	case r.Figure != "" && !slices.Contains(report.Formats, r.figureFormat()):
		return exit.Usage("the name of --figure gives its format: end it in .svg, .pdf or .png")
	}
	if err := output.CheckReport(r.Report); err != nil {
		return err
	}
	files := r.Files()
	for i, path := range files {
		if slices.ContainsFunc(files[:i], func(other string) bool { return path != "" && path == other }) {
			return exit.Usage("two outputs would go to one place: give --%s a file of its own", outputFlags[i])
		}
		if err := output.Check(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// OnlyMembers reports that no sizes need to be computed.
func (r *Request) OnlyMembers(asJSON bool) bool {
	return !asJSON && r.Members != "" && *r == Request{Members: r.Members}
}
