package main

import (
	"context"
	"path"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash-beam/internal/store"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/sizes"
)

// writeSizes writes what `tempohash analyze --sizes` does, byte for byte.
func writeSizes(ctx context.Context, name string, result *consumer.Result) error {
	order := make([]int, len(result.Nodes))
	for u := range order {
		order[u] = u
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(result.Nodes[a], result.Nodes[b]) })
	table := sizes.Table{{Name: "node"}, {Name: "size"}, {Name: "lower"}, {Name: "upper"}}
	table[0].Text = make([]string, 0, len(order))
	for _, u := range order {
		table[0].Text = append(table[0].Text, result.Nodes[u])
		for i, column := range [][]int{result.Sizes, result.Lower, result.Upper} {
			table[i+1].Numbers = append(table[i+1].Numbers, column[u])
		}
	}
	if strings.EqualFold(path.Ext(name), ".parquet") {
		return store.Write(ctx, name, table.WriteParquet)
	}
	return store.Write(ctx, name, table.WriteCSV)
}
