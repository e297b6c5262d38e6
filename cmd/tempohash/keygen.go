package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/publisher"
)

func (a *app) keygenCommand() *cobra.Command {
	var path, passphraseFile string
	var protect bool
	cmd := &cobra.Command{
		Use:   "keygen -o KEY",
		Short: "Make a secret key, and its public key beside it",
		Long: `Make a 256-bit secret key, and its public key in KEY.pub. Neither is ever overwritten.
The secret key stays with the owner. Researchers check releases with the public key.`,
		Example: "  tempohash keygen -o owner.key\n  tempohash keygen -o owner.key --passphrase",
		Args:    flagset.Needs(0, 0, "no arguments: give -o KEY"),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if path == "" || path == "-" {
				return exit.Usage("a secret key goes only into a file: give -o KEY")
			}
			var passphrase string
			if protect || passphraseFile != "" {
				if passphrase, err = keys.NewPassphrase(&a.console, passphraseFile); err != nil {
					return err
				}
			}
			owner, err := publisher.Keygen(cmd.Context(), path, passphrase)
			if err != nil {
				return err
			}
			public := owner.Key.PublicKey().String()
			return a.console.Print(map[string]string{"key_file": path, "public_key_file": path + ".pub", "public_key": public}, func(w io.Writer) {
				fmt.Fprintf(w, "Secret key: %s. Keep it to yourself, and back it up.\nPublic key: %[1]s.pub (%s). Give it to researchers.\n", show.Text(path), public)
			})
		},
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "write the secret `KEY` here")
	cmd.Flags().BoolVar(&protect, "passphrase", false, "protect the key with a passphrase, asked for on the terminal")
	cmd.Flags().Var((*cli.Filled)(&passphraseFile), "passphrase-file", "protect the key with the passphrase in this `FILE`")
	flagset.Require(cmd, "output")
	help.Arrange(cmd, help.Common("output passphrase passphrase-file"))
	return cmd
}
