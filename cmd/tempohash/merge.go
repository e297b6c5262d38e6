package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/consumer"
)

func (a *app) mergeCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "merge PART...",
		Short: "Join the parts that --shard or --hash wrote",
		Long: `Join the parts that --shard or --hash wrote into the result of one whole run.
A missing, doubled or foreign part is refused.`,
		Example: `  tempohash merge shard0.part shard1.part --sizes sizes.csv
  tempohash merge hash*.part --release release`,
		Args: flagset.Needs(1, -1, "the files of all parts"),
	}
	flags, trust := flagset.Results(cmd), flagset.Trust(cmd)
	cmd.Flags().StringVar(&dir, "release", "", "the release's `DIR`, whose node table the parts of analyze --hash need")
	help.Arrange(cmd, help.Common("top sizes report release"), help.Results, help.Keys)
	cmd.RunE = func(cmd *cobra.Command, paths []string) (err error) {
		if err := flags.Check(a.console.JSON, paths...); err != nil {
			return err
		}
		merger := consumer.Merger{Resources: a.resources}
		if dir != "" {
			if merger.Release, err = trust.Open(&a.console, dir, a.resources); err != nil {
				return err
			}
			flags.OriginChecked = merger.Release.OriginChecked()
		} else if trust.Signer != "" {
			return exit.Usage("parts are not signed: --signer checks only the release of --release")
		}
		for _, path := range paths {
			if err := addPart(&merger, path); err != nil {
				return err
			}
		}
		result, err := merger.Result(cmd.Context())
		if err != nil {
			return err
		}
		return a.writer().Result(cmd.Context(), flags, result, nil)
	}
	return cmd
}

func addPart(merger *consumer.Merger, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	part, err := consumer.ReadPart(file)
	if err == nil {
		err = merger.Add(part)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
