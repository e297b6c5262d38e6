package show

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// Table sets cells that end in a tab flush right. It must be flushed.
func Table(w io.Writer) *tabwriter.Writer {
	return tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
}

// Rows writes a table whose first row is its header.
func Rows(w io.Writer, rows [][]string) {
	table := Table(w)
	defer table.Flush()
	fmt.Fprintf(table, "%s\t\n", strings.ToLower(strings.Join(rows[0], "\t")))
	for _, row := range rows[1:] {
		fmt.Fprintf(table, "%s\t\n", strings.Join(row, "\t"))
	}
}
