package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// trustFlags say whose signature to demand of a release, and how to decrypt it.
type trustFlags struct {
	signer         string
	identities     []string
	passphraseFile string
}

func addTrustFlags(cmd *cobra.Command) *trustFlags {
	f := new(trustFlags)
	cmd.Flags().Var((*cli.Filled)(&f.signer), "signer", "demand the signature of this `PUBKEY`: the owner's .pub file, or the key in it")
	f.addIdentity(cmd)
	return f
}

func (f *trustFlags) addIdentity(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.identities, "identity", nil, "decrypt with this age identity or SSH private key `FILE`, or - (repeatable)")
	cmd.Flags().StringVar(&f.passphraseFile, "identity-passphrase-file", "", "read the identity's passphrase from this `FILE` instead of the terminal")
}

func (a *app) openOptions(f *trustFlags) (options release.OpenOptions, err error) {
	options.Resources = a.resources
	if options.Signer, err = cli.Signer(cli.Filled(f.signer)); err != nil {
		return options, usageError("%w", err)
	}
	options.Identities, err = a.readIdentities(f)
	return options, err
}

func (a *app) openRelease(dir string, f *trustFlags) (*release.Release, error) {
	options, err := a.openOptions(f)
	if err != nil {
		return nil, err
	}
	r, err := release.Open(dir, options)
	if err == nil && !r.OriginChecked() {
		// Only for the JSON: each command has its own place for this in its text.
		a.warnings.add(warning{Code: "origin-unchecked", Text: cli.OriginUnchecked})
	}
	return r, err
}

// A releaseSummary is what a manifest says, without its list of files.
type releaseSummary struct {
	ID         string             `json:"id"`
	Signer     string             `json:"signer"`
	Kind       formats.Kind       `json:"kind,omitempty"`
	Directed   bool               `json:"directed"`
	Nodes      int                `json:"nodes"`
	Hashes     int                `json:"hashes"`
	Supernodes int                `json:"supernodes"`
	Parts      int                `json:"parts"`
	Tick       *formats.Time      `json:"tick,omitempty"`
	ExactTimes bool               `json:"exact_times"`
	Encrypted  bool               `json:"encrypted"`
	Protection release.Protection `json:"protection"`
	Minimal    *release.Minimal   `json:"minimal,omitempty"`
	// Dated is set by whoever knows that the window is one of dates.
	Dated bool `json:"-"`
}

func summarizeRelease(m *release.Manifest) *releaseSummary {
	return &releaseSummary{m.Salt, m.Signer, m.Kind, m.Directed, m.Nodes, m.Hashes, m.Supernodes, m.Parts(), m.Tick, m.ExactTimes, m.Encrypted, m.Protection, m.Minimal, false}
}

func direction(directed bool) string {
	if directed {
		return "directed"
	}
	return "undirected"
}

// eventWords names the kind of event only if that is not the usual one.
func eventWords(kind formats.Kind, directed bool) string {
	switch {
	case kind == formats.Instants:
		return direction(directed)
	case kind.Grouped():
		return kind.Words()
	default:
		return direction(directed) + " " + kind.Words()
	}
}

func (s *releaseSummary) write(w io.Writer) {
	times := "times as ranks"
	if s.Tick != nil {
		times = "times in ticks of " + s.Tick.String()
	}
	if s.Parts > 1 {
		times += fmt.Sprintf(", %d parts", s.Parts)
	}
	if s.Encrypted {
		times += ", encrypted"
	}
	fmt.Fprintf(w, "Release: %d nodes, K = %d files of %d super-nodes, %s, %s.\n", s.Nodes, s.Hashes, s.Supernodes, eventWords(s.Kind, s.Directed), times)
	if p := s.Protection; p.Level == release.DifferentialPrivacy {
		fmt.Fprintf(w, "Differential privacy: mechanism %s, ε = %g, δ = %g, window %s. It protects %s.\n", p.Mechanism, p.Epsilon, *p.Delta, s.window(), p.Unit)
	} else if s.Minimal != nil {
		fmt.Fprintln(w, "This release has no noise: it is pseudonymised, not anonymous. Whoever holds its files can rebuild its events, and who reaches whom.")
		fmt.Fprintf(w, "It is minimal: it has %s, and answers nothing else.\n", minimalWords(s.Minimal))
	} else {
		fmt.Fprintln(w, "This release has no noise: it is pseudonymised, not anonymous. Whoever holds its files can rebuild the network.")
	}
}

func (s *releaseSummary) window() string {
	return timescale.Window(*s.Protection.From, *s.Protection.To, s.Dated)
}
