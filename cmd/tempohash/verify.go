package main

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/consumer"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a release's signature, hashes, schema, ranges and order",
		Long: `Check a release's signature, each file's hash, schema, ranges and order, and that
the files describe one network. Only --signer checks who made it.`,
		Example: "  tempohash verify release --signer owner.key.pub",
		Args:    flagset.Needs(1, 1, "the folder of a release"),
	}
	trust := flagset.Trust(cmd)
	help.Arrange(cmd, help.Common("signer"), help.Keys)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := trust.Open(&a.console, args[0], a.resources)
		if err != nil {
			return err
		}
		summary := releaseview.Verified{OriginChecked: r.OriginChecked(), Release: releaseview.New(r.Manifest)}
		if summary.ContentChecked = !r.Manifest.Encrypted || len(trust.Identities) > 0; summary.ContentChecked {
			err = consumer.Verify(cmd.Context(), r, a.resources)
		} else {
			err = r.CheckHashes(cmd.Context())
		}
		if err != nil {
			return err
		}
		unlisted, err := r.Unlisted()
		if err != nil {
			return err
		}
		for _, name := range unlisted {
			a.console.Warn("unlisted", "%q is no part of the release, and the signature does not cover it", name)
		}
		summary.Unlisted = append([]string{}, unlisted...)
		return a.console.Print(summary, summary.WriteText)
	}
	return cmd
}
