// Package privacy turns a network into a differentially private one, and keeps
// the ledger of what releases have spent. docs/privacy.md states the guarantees.
package privacy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/selection"
	"github.com/tempohash/tempohash/privacy/internal/synthetic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// The names of the mechanisms.
const (
	// Synthetic fits a new network to noisy statistics. Its nodes are nobody.
	Synthetic = "synthetic"
	// Select keeps real contacts that are repeated often within a tick.
	Select = "select"
	// None marks a release without noise in the ledger.
	None = "none"
)

// ErrParams is wrapped by every error about the privacy parameters.
var ErrParams = errors.New("bad privacy parameters")

// Params chooses a mechanism. All of it is public, so none of it may be read
// off the data.
type Params struct {
	// Mechanism is [Synthetic], which is the default, or [Select].
	Mechanism string
	// Unit is what [Synthetic] protects: [UnitPair], which is the default, or [UnitPerson].
	Unit string
	// Epsilon and Delta count as the shortest decimals that read as these numbers. Only
	// [Select] needs a Delta. With [UnitPerson] one is allowed, and none of it is spent.
	Epsilon, Delta float64
	// From and To are the window, both included. Other events are dropped.
	From, To *formats.Time
	// Tick is the length of a tick, or zero for none. [Select] needs one.
	Tick formats.Time
	// Directed says that an event leads only from its source to its target.
	Directed bool
}

// A Guarantee states what a mechanism promises.
type Guarantee struct {
	Mechanism string
	// Unit says in plain words what is protected.
	Unit           string
	Epsilon, Delta float64
	From, To, Tick formats.Time
	Directed       bool
	// RealNodes says whether the output's nodes are nodes of the input.
	RealNodes bool
}

// A Mechanism is a valid choice of [Params]. It is safe for concurrent use.
type Mechanism struct{ guarantee Guarantee }

// NewMechanism checks params. Its errors wrap [ErrParams].
func NewMechanism(params Params) (*Mechanism, error) {
	if params.Mechanism == "" {
		params.Mechanism = Synthetic
	}
	for _, check := range []func() error{params.checkLoss, params.checkUnit, params.checkWindow} {
		if err := check(); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrParams, err)
		}
	}
	g := Guarantee{
		Mechanism: params.Mechanism, Unit: cmp.Or(params.Unit, UnitPair),
		Epsilon: params.Epsilon, From: *params.From, To: *params.To, Tick: params.Tick, Directed: params.Directed,
	}
	if g.Mechanism == Select {
		g.Unit, g.Delta, g.RealNodes = UnitEvent, params.Delta, true
	}
	return &Mechanism{g}, nil
}

// checkLoss is written so that NaN fails each comparison.
func (p Params) checkLoss() error {
	switch {
	case p.Mechanism != Synthetic && p.Mechanism != Select:
		return fmt.Errorf("there is no mechanism %q: give --mechanism synthetic or --mechanism select", p.Mechanism)
	case !(p.Epsilon >= noise.MinEpsilon && p.Epsilon <= math.MaxFloat64):
		return errors.New("--epsilon must be a finite number of at least 1e-9, such as --epsilon 1")
	case p.Mechanism == Synthetic && p.Unit == UnitPerson && !(p.Delta >= 0 && p.Delta < 1):
		return errors.New("--delta is below 1, such as 1e-9, and a person is protected without it too")
	case p.Mechanism == Synthetic && p.Unit != UnitPerson && p.Delta != 0:
		return errors.New("the synthetic mechanism has no δ: leave out --delta, or give --mechanism select")
	case p.Mechanism == Select && !(p.Delta > 0 && p.Delta < 1):
		return errors.New("the select mechanism needs a --delta above 0 and below 1, and far below 1/events, such as --delta 1e-9")
	}
	return nil
}

func (p Params) checkUnit() error {
	switch {
	case p.Mechanism == Select && p.Unit != "" && p.Unit != UnitEvent:
		return errors.New("the select mechanism protects only one event: leave out --protect, or give --mechanism synthetic")
	case p.Mechanism == Synthetic && p.Unit != "" && p.Unit != UnitPair && p.Unit != UnitPerson:
		return errors.New("--protect is pair or person")
	}
	return nil
}

func (p Params) checkWindow() error {
	var zero formats.Time
	if p.From == nil || p.To == nil {
		return errors.New("give the time window with --from and --to, and choose it without looking at the data, since it is published")
	}
	span := p.To.Sub(*p.From)
	_, _, countable := span.Div(p.Tick)
	switch {
	case span.Before(zero):
		return errors.New("--from is after --to: swap them")
	case span.Floor() == math.MaxInt64:
		return errors.New("the window is too long: bring --from and --to closer")
	case p.Tick.Before(zero):
		return errors.New("--tick must be positive, such as --tick 1h")
	case p.Tick == zero && p.Mechanism == Select:
		return errors.New("the select mechanism counts events per tick: give --tick, such as --tick 1h")
	case p.Tick != zero && !countable:
		return errors.New("the window holds too many ticks: give a longer --tick")
	}
	return nil
}

// Guarantee returns what m promises.
func (m *Mechanism) Guarantee() Guarantee { return m.guarantee }

// Apply runs the mechanism with the operating system's randomness. Each result
// that is shown to anyone spends the guarantee anew. Apply fails only if ctx ends,
// if [formats.Network.Forward] does, or if [UnitPair] is to protect 2³² pairs or more.
func (m *Mechanism) Apply(ctx context.Context, raw *formats.Network) (*Noisy, error) {
	return m.ApplyWith(ctx, raw, formats.Resources{})
}

// ApplyWith is [Mechanism.Apply] with a limit on threads, and with progress. A mechanism keeps its own
// data in memory, and does not spill it to keep to [formats.Resources.Memory]. The guarantee does not cover progress.
func (m *Mechanism) ApplyWith(ctx context.Context, raw *formats.Network, resources formats.Resources) (*Noisy, error) {
	g := m.guarantee
	w := window.Window{From: g.From, To: g.To, Tick: g.Tick, Directed: g.Directed}
	noisy := new(Noisy)
	err := ctx.Err()
	switch {
	case err != nil:
	case g.Mechanism == Synthetic:
		run := synthetic.Run
		if g.Unit == UnitPerson {
			run = synthetic.RunPerson
		}
		var out synthetic.Output
		out, err = run(ctx, raw, w, g.Epsilon, noise.System(), resources)
		noisy.network, noisy.margins, noisy.exact = out.Network, out.Margins, out.ExactTimes
	case g.Mechanism == Select:
		noisy.network, err = selection.Run(ctx, raw, w, g.Epsilon, g.Delta, noise.System(), resources)
	default:
		err = fmt.Errorf("%w: make the mechanism with NewMechanism", ErrParams)
	}
	if err != nil {
		return nil, err
	}
	return noisy, nil
}

// Noisy is the output of [Mechanism.Apply], and holds nothing else of the input.
// Whatever is computed from it alone keeps the guarantee.
type Noisy struct {
	network *formats.Network
	margins *release.Margins
	exact   bool
}

// Network returns the noisy network, which may be empty. With a tick, its times
// are tick numbers counted from the start of the window. Without one, only
// their order has meaning.
func (n *Noisy) Network() *formats.Network { return n.network }

// Margins says how far answers on the noisy network may be from the true ones. It is
// nil if that is unknown, as it is for [Select].
func (n *Noisy) Margins() *release.Margins { return n.margins }

// ExactTimes reports that events in one tick are to be taken as simultaneous. Otherwise
// their order is unknown.
func (n *Noisy) ExactTimes() bool { return n.exact }
