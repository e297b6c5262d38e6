package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
	"github.com/tempohash/tempohash/publisher"
)

func (a *app) resolveCommand() *cobra.Command {
	var dir string
	var events []string
	var table sizes.ReadOptions
	cmd := &cobra.Command{
		Use:   "resolve SIZES --release DIR --key KEY --events EVENTS",
		Short: "Put the real IDs back into a researcher's table",
		Long: `Print a researcher's table as CSV, with each pseudonym replaced by its real ID.
SIZES is in any format that events can have, or - for standard input. The IDs come from the events.`,
		Example: "  tempohash resolve sizes.csv --release release --key owner.key --events events.csv",
		Args:    needs(1, 1, "one table: the file that analyze --sizes wrote"),
	}
	flags, reading := addOwnerFlags(cmd), addReadFlags(cmd)
	cmd.Flags().StringVar(&dir, "release", "", "the `DIR` of the release that the table is about")
	cmd.Flags().StringArrayVar(&events, "events", nil, "the `EVENTS` that were published (repeatable)")
	cmd.Flags().StringVar(&table.Sheet, "table-sheet", "", "the `SHEET` of the table's workbook (default the one with pseudonyms)")
	cmd.Flags().StringVar(&table.Encoding, "table-encoding", "", "the table's character set, by `NAME` (default detected)")
	require(cmd, "release", "key", "events")
	help.Arrange(cmd, help.Common("release key events"), help.On("The researcher's table", "table-sheet table-encoding"), help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.json {
			return usageError("resolve prints only CSV: leave out --json")
		}
		if args[0] == "-" && slices.Contains(events, "-") {
			return usageError("only one input can be -: give the other as a file")
		}
		owner, err := a.openOwner(flags)
		if err != nil {
			return err
		}
		r, err := release.Open(dir, release.OpenOptions{})
		if err != nil {
			return err
		}
		// A wrong key or a synthetic release should show before the events are read.
		if _, err := publisher.Resolve(owner, r.Manifest, nil); err != nil {
			return err
		}
		table.Stdin, table.Warn = a.stdin, func(code, text string) { a.warn(code, "%s", text) }
		records, err := sizes.Read(cmd.Context(), args[0], table)
		if err != nil {
			return err
		}
		reading.FixedIDRules = r.Manifest.Protection.Level == release.DifferentialPrivacy
		ids, err := formats.ReadIDs(cmd.Context(), events, a.readOptions(reading))
		if err != nil {
			return err
		}
		behind, err := publisher.Resolve(owner, r.Manifest, append(a.unsplitIDs(cmd.Context(), events, *reading, ids), ids...))
		if err != nil {
			return err
		}
		if err := replacePseudonyms(records, behind); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		return a.writeOutput(cmd.Context(), "-", 0, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) })
	}
	return cmd
}

// negativeNumber matches also what [formats.CSVText] would keep as text in an ID, such as -1e-05.
var negativeNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?$`) })

// replacePseudonyms works on every cell, since a researcher may have moved or added
// columns. The other cells are someone else's text too, and are kept from being formulas.
func replacePseudonyms(records [][]string, behind map[release.Pseudonym]string) error {
	replaced := 0
	for row, record := range records {
		before := replaced
		for i, cell := range record {
			if p, ok := release.ParsePseudonym(cell); ok {
				if cell, ok = behind[p]; !ok {
					return fmt.Errorf("row %d has a pseudonym that none of these events' IDs has in this release: "+
						"give the release that was analysed and all its --events, with the flags that publish read them with", row+1)
				}
				replaced++
			} else if negativeNumber().MatchString(cell) {
				continue
			}
			record[i] = formats.CSVText(cell)
		}
		if before > 0 && replaced == before {
			return fmt.Errorf("row %d has no pseudonym: remove it, or take the table from analyze again", row+1)
		}
	}
	if replaced == 0 && (len(records) != 1 || records[0][0] != "node") {
		return errors.New("the table has no pseudonyms: give the file that analyze --sizes wrote")
	}
	return nil
}
