package flagset

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/results"
)

// Results adds the flags that say what to write of a result.
func Results(cmd *cobra.Command) *results.Request {
	f := new(results.Request)
	cmd.Flags().StringVar(&f.Sizes, "sizes", "", "write each node's size to this `FILE`: CSV, Parquet by extension, or - for stdout")
	cmd.Flags().StringVar(&f.Distribution, "distribution", "", "write the number of nodes of each size to this `FILE`, likewise")
	cmd.Flags().IntVar(&f.Top, "top", 0, "list the `N` nodes with the largest components")
	Report(cmd, &f.Report)
	cmd.Flags().StringVar(&f.Figure, "figure", "", "plot the tail, or the curve if there is one, with its interval or bounds, in this `FILE`: .svg, .pdf or .png")
	return f
}

// Members adds --members.
func Members(cmd *cobra.Command, f *results.Request) {
	cmd.Flags().StringVar(&f.Members, "members", "", "list the nodes in the component of this `NODE`")
}

// Report adds --report.
func Report(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "report", "", "write a self-contained page to this `FILE.html`")
}
