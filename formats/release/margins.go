package release

import "errors"

// Margins say how far a synthetic release's answers may be from those of the true
// network. The mechanism computes them from its noisy readings alone.
type Margins struct {
	// Level is the share of releases in which an interval is meant to hold the truth.
	Level float64 `json:"level"`
	// The true network has from NodesLow to NodesHigh nodes.
	NodesLow  int `json:"nodes_low"`
	NodesHigh int `json:"nodes_high"`
	// Misfit is the largest share by which the network misses a reading that it was
	// fitted to, beyond that reading's noise.
	Misfit float64 `json:"misfit"`
	// Uncounted is about the share of the nodes that the cap on one person's contribution left out of the
	// readings, because they meet only hubs. It is 0 unless a whole person is protected.
	Uncounted float64 `json:"uncounted,omitempty"`
	// Unlimited is for paths with no waiting limit. It is nil if too little was measured to say.
	Unlimited *Margin `json:"unlimited,omitempty"`
	// Waits are in ascending order. Nothing was measured of a limit below the first.
	Waits []Margin `json:"waits,omitempty"`
}

// A Margin says that the true mean size is from Low to High times the release's.
type Margin struct {
	// Ticks is the waiting limit, or zero for none.
	Ticks float64 `json:"ticks,omitempty"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// maxWaits is enough for each to be twice the one before.
const maxWaits = 64

func (m Margin) valid() bool { return 0 < m.Low && m.Low <= 1 && 1 <= m.High && m.High <= maxNodes }

// validate is written so that NaN fails each comparison.
func (m *Margins) validate(of *Manifest) error {
	sound := 0 < m.Level && m.Level < 1 && 0 <= m.Misfit && m.Misfit <= 1 && 0 <= m.Uncounted && m.Uncounted <= 1 && len(m.Waits) <= maxWaits &&
		0 <= m.NodesLow && m.NodesLow <= of.Nodes && of.Nodes <= m.NodesHigh &&
		(m.Unlimited == nil || m.Unlimited.valid() && m.Unlimited.Ticks == 0)
	before := 0.0
	for _, wait := range m.Waits {
		sound = sound && wait.valid() && wait.Ticks > before && m.Unlimited != nil && of.Tick != nil
		before = wait.Ticks
	}
	if !sound || of.Protection.Level != DifferentialPrivacy {
		return errors.New("has margins of error that cannot be")
	}
	return nil
}
