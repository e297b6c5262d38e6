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
	// EventSizes is set if [ReachOptions.EventSizes] is. It is sorted by time, and
	// then by the IDs of source and target.
	EventSizes []EventSize
	// Curve is set if the options have CurvePoints.
	Curve *Curve
	// Outbreaks is set if they have a Transmission. Sizes are then its sizes, rounded. With a
	// probability below 1, Lower is 1 and Upper holds for every run: a release does not say how
	// often a contact was repeated within a tick, and so no closer bound is sure.
	Outbreaks *Outbreaks
	// From and To are the window of [AnalyzeOptions].
	From, To *formats.Time
	Run
}

// An EventSize is the number of nodes on the paths that start with an event, or for
// in-components end with it. The event's own nodes count.
type EventSize struct {
	formats.Event
	Size int
}

// A Run says how a [Result] was computed.
type Run struct {
	Directed bool `json:"directed"`
	// In is set if the sizes are of in-components.
	In      bool          `json:"in"`
	MaxWait *formats.Time `json:"max_wait,omitempty"`
	// Events counts a network's events, or the rows of a release's largest file.
	Events int64 `json:"events"`

	// Kind is what the events are. It is empty for instants.
	Kind formats.Kind `json:"kind,omitempty"`

	// Method and Ties are set for a network. For a release, Ties is set if they chain.
	Method Method `json:"method,omitempty"`
	Ties   Ties   `json:"ties,omitempty"`
	// SeedNode is set if the result is of that node alone.
	SeedNode string `json:"seed_node,omitempty"`

	// Estimate is set if the sizes come from sketches of 2^Precision registers.
	// StandardError is relative, and holds for a large size and for the mean alike.
	Estimate      bool    `json:"estimate,omitempty"`
	Precision     int     `json:"precision,omitempty"`
	StandardError float64 `json:"standard_error,omitempty"`

	// Fusion is set for a release. It is [Intersect] if [Joint] had to give up.
	Fusion  Fusion `json:"fusion,omitempty"`
	GaveUp  bool   `json:"joint_gave_up,omitempty"`
	Certain int64  `json:"certain_contacts,omitempty"`
	// Possible contacts include the certain ones. Only [Joint] counts them.
	Possible int64 `json:"possible_contacts,omitempty"`
}
