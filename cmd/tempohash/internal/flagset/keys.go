package flagset

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
)

// Owner adds the flags that name the owner's key.
func Owner(cmd *cobra.Command) *keys.Owner {
	f := new(keys.Owner)
	cmd.Flags().StringVar(&f.Key, "key", "", "the secret key `FILE` that keygen wrote")
	cmd.Flags().StringVar(&f.PassphraseFile, "passphrase-file", "", "read the key's passphrase from this `FILE` instead of the terminal")
	return f
}

// Ledger adds --ledger.
func Ledger(cmd *cobra.Command, f *keys.Owner) {
	cmd.Flags().Var((*cli.Filled)(&f.Ledger), "ledger", "keep the ledger in this `FILE`, if the key's folder is read-only (default beside the key)")
}

// Trust adds the flags that check and decrypt a release.
func Trust(cmd *cobra.Command) *keys.Trust {
	f := new(keys.Trust)
	cmd.Flags().Var((*cli.Filled)(&f.Signer), "signer", "demand the signature of this `PUBKEY`: the owner's .pub file, or the key in it")
	Identity(cmd, f)
	return f
}

// Identity adds the flags that decrypt a release.
func Identity(cmd *cobra.Command, f *keys.Trust) {
	cmd.Flags().StringArrayVar(&f.Identities, "identity", nil, "decrypt with this age identity or SSH private key `FILE`, or - (repeatable)")
	cmd.Flags().StringVar(&f.PassphraseFile, "identity-passphrase-file", "", "read the identity's passphrase from this `FILE` instead of the terminal")
}
