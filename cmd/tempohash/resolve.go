package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/resolve"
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
		Args:    flagset.Needs(1, 1, "one table: the file that analyze --sizes wrote"),
	}
	flags, reading := flagset.Owner(cmd), flagset.Reading(cmd)
	cmd.Flags().StringVar(&dir, "release", "", "the `DIR` of the release that the table is about")
	cmd.Flags().StringArrayVar(&events, "events", nil, "the `EVENTS` that were published (repeatable)")
	cmd.Flags().StringVar(&table.Sheet, "table-sheet", "", "the `SHEET` of the table's workbook (default the one with pseudonyms)")
	cmd.Flags().StringVar(&table.Encoding, "table-encoding", "", "the table's character set, by `NAME` (default detected)")
	flagset.Require(cmd, "release", "key", "events")
	help.Arrange(cmd, help.Common("release key events"), help.On("The researcher's table", "table-sheet table-encoding"), help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.console.JSON {
			return exit.Usage("resolve prints only CSV: leave out --json")
		}
		if args[0] == "-" && slices.Contains(events, "-") {
			return exit.Usage("only one input can be -: give the other as a file")
		}
		owner, err := flags.Open(&a.console)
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
		table.Stdin, table.Warn = a.console.Stdin, func(code, text string) { a.console.Warn(code, "%s", text) }
		records, err := sizes.Read(cmd.Context(), args[0], table)
		if err != nil {
			return err
		}
		reading.FixedIDRules = r.Manifest.Protection.Level == release.DifferentialPrivacy
		ids, err := formats.ReadIDs(cmd.Context(), events, a.reader().Options(reading))
		if err != nil {
			return err
		}
		behind, err := publisher.Resolve(owner, r.Manifest, append(a.reader().UnsplitIDs(cmd.Context(), events, *reading, ids), ids...))
		if err != nil {
			return err
		}
		if err := resolve.Table(records, behind); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		return output.Write(cmd.Context(), &a.console, "-", 0, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) })
	}
	return cmd
}
