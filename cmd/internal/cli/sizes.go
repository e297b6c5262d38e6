package cli

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/sizes"
)

// IsParquet reports whether an output's name asks for Parquet.
func IsParquet(path string) bool { return strings.EqualFold(filepath.Ext(path), ".parquet") }

// TableWriter writes CSV, or Parquet by extension.
func TableWriter(path string, table sizes.Table) func(io.Writer) error {
	if IsParquet(path) {
		return table.WriteParquet
	}
	return table.WriteCSV
}

// SizesTable is sorted by node, so that it does not depend on the input's order.
func SizesTable(result *consumer.Result) sizes.Table {
	order := make([]int, len(result.Nodes))
	for u := range order {
		order[u] = u
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(result.Nodes[a], result.Nodes[b]) })
	table := sizes.Table{{Name: "node", Text: permuted(result.Nodes, order)}, {Name: "size", Numbers: permuted(result.Sizes, order)}}
	if result.Release != nil {
		table = append(table, sizes.Column{Name: "lower", Numbers: permuted(result.Lower, order)}, sizes.Column{Name: "upper", Numbers: permuted(result.Upper, order)})
	}
	if o := result.Outbreaks; o != nil {
		table[1] = sizes.Column{Name: "size", Reals: permuted(o.Sizes, order)}
		table = append(table, sizes.Column{Name: "standard_error", Reals: permuted(o.StandardErrors, order)}, sizes.Column{Name: "outbreak_chance", Reals: permuted(o.Chances, order)})
	}
	return table
}

func permuted[T any](values []T, order []int) []T {
	out := make([]T, len(order))
	for i, u := range order {
		out[i] = values[u]
	}
	return out
}
