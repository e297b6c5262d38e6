package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/consumer"
)

type verifySummary struct {
	OriginChecked bool `json:"origin_checked"`
	// ContentChecked is false for an encrypted release without an identity.
	ContentChecked bool            `json:"content_checked"`
	Unlisted       []string        `json:"unlisted"`
	Release        *releaseSummary `json:"release"`
}

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a release's signature, hashes, schema, ranges and order",
		Long: `Check a release's signature, each file's hash, schema, ranges and order, and that
the files describe one network. Only --signer checks who made it.`,
		Example: "  tempohash verify release --signer owner.key.pub",
		Args:    needs(1, 1, "the folder of a release"),
	}
	trust := addTrustFlags(cmd)
	help.Arrange(cmd, help.Common("signer"), help.Keys)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := a.openRelease(args[0], trust)
		if err != nil {
			return err
		}
		summary := verifySummary{OriginChecked: r.OriginChecked(), Release: summarizeRelease(r.Manifest)}
		if summary.ContentChecked = !r.Manifest.Encrypted || len(trust.identities) > 0; summary.ContentChecked {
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
			a.warn("unlisted", "%q is no part of the release, and the signature does not cover it", name)
		}
		summary.Unlisted = append([]string{}, unlisted...)
		return a.print(summary, summary.write)
	}
	return cmd
}

func (s verifySummary) write(w io.Writer) {
	s.Release.write(w)
	if s.ContentChecked {
		fmt.Fprintln(w, "The release is intact: signature, hashes, schema, ranges and order are as they should be.")
	} else {
		fmt.Fprintln(w, "The signature and hashes are as they should be. The content is encrypted, and was not checked: give --identity for that.")
	}
	if s.OriginChecked {
		fmt.Fprintf(w, "It was signed by %s, as --signer demands.\n", s.Release.Signer)
	} else {
		fmt.Fprintln(w, cli.OriginUnchecked)
	}
}
