package releaseview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/internal/cli"
)

// Verified is what verify prints.
type Verified struct {
	OriginChecked bool `json:"origin_checked"`
	// ContentChecked is false for an encrypted release without an identity.
	ContentChecked bool     `json:"content_checked"`
	Unlisted       []string `json:"unlisted"`
	Release        *Summary `json:"release"`
}

// WriteText writes the summary for a terminal.
func (s Verified) WriteText(w io.Writer) {
	s.Release.WriteText(w)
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
