package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/demo"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/formats/release"
)

func (a *app) demoCommand() *cobra.Command {
	var keep string
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Generate a network, publish it, analyse it, and compare with the truth",
		Example: "  tempohash demo\n  tempohash demo -o tour",
		Args:    flagset.Needs(0, 0, "no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			dir := keep
			switch {
			case keep == "":
				if dir, err = os.MkdirTemp("", "tempohash-demo-"); err == nil {
					defer os.RemoveAll(dir)
				}
			case release.CheckFree(dir) != nil:
				err = fmt.Errorf("%s is in use, and the demo replaces nothing: choose another -o", dir)
			default:
				err = os.MkdirAll(dir, 0o777)
			}
			if err != nil {
				return err
			}
			summary, err := demo.Run(cmd.Context(), dir, a.resources)
			if err != nil {
				return err
			}
			summary.Path = keep
			return a.console.Print(summary, summary.WriteText)
		},
	}
	cmd.Flags().StringVarP(&keep, "output", "o", "", "keep the events, the key and the releases in this new `DIR`")
	help.Arrange(cmd, help.Common("output"))
	return cmd
}
