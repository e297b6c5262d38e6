package consumer

import (
	"errors"
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// ErrOption is wrapped by every error about options that are malformed, or that
// do not go together.
var ErrOption = errors.New("unusable option")

func badOption(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrOption, fmt.Sprintf(format, args...))
}

// A Result gives each node's component size.
type Result struct {
	// Nodes are IDs for a network, and pseudonyms for a release.
	Nodes []string
	// Sizes count the node itself. For a release they are the best estimate.
	Sizes []int
	// Lower and Upper are set for a release, and enclose the true size. If the
	// release has noise, they speak only of the noisy network.
	Lower, Upper []int
	// Release is the manifest of the release, or nil for a network.
	Release *release.Manifest
	Run
}

// A Run says how a [Result] was computed.
type Run struct {
	Directed bool `json:"directed"`
	// In is set if the sizes are of in-components.
	In      bool          `json:"in"`
	MaxWait *formats.Time `json:"max_wait,omitempty"`
	// Events counts a network's events, or the rows of a release's largest file.
	Events int64 `json:"events"`

	// Method and Ties are set for a network.
	Method Method `json:"method,omitempty"`
	Ties   Ties   `json:"ties,omitempty"`

	// Fusion is set for a release. It is [Intersect] if [Joint] had to give up.
	Fusion  Fusion `json:"fusion,omitempty"`
	GaveUp  bool   `json:"joint_gave_up,omitempty"`
	Certain int64  `json:"certain_contacts,omitempty"`
	// Possible contacts include the certain ones. Only [Joint] counts them.
	Possible int64 `json:"possible_contacts,omitempty"`
}
