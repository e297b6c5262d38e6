package keys

import (
	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// Trust says whose signature to demand of a release, and how to decrypt it.
type Trust struct {
	Signer         string
	Identities     []string
	PassphraseFile string
}

// OpenOptions reads the signer's key and the identities.
func (t *Trust) OpenOptions(c *console.Console, resources formats.Resources) (options release.OpenOptions, err error) {
	options.Resources = resources
	if options.Signer, err = cli.Signer(cli.Filled(t.Signer)); err != nil {
		return options, exit.Usage("%w", err)
	}
	options.Identities, err = t.ReadIdentities(c)
	return options, err
}

// Open opens a release. If no signer was demanded, the caller must say so in its text.
func (t *Trust) Open(c *console.Console, dir string, resources formats.Resources) (*release.Release, error) {
	options, err := t.OpenOptions(c, resources)
	if err != nil {
		return nil, err
	}
	r, err := release.Open(dir, options)
	if err == nil && !r.OriginChecked() {
		c.WarnInJSON("origin-unchecked", cli.OriginUnchecked)
	}
	return r, err
}
