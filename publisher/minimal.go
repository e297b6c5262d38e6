package publisher

import (
	"cmp"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

const noMinimalAppend = "a minimal release cannot be appended to, since later paths may need events that it dropped: publish everything afresh"

func (o Options) checkMinimal() error {
	switch {
	case o.Ties != "" && o.Ties != consumer.Strict && o.Ties != consumer.Chain:
		return badOption("--ties is strict or chain")
	case !o.Minimal && o.Ties != "":
		return badOption("--ties is the rule that --minimal keeps intact, and any other release serves for both: give --minimal too, or give --ties to analyze")
	case o.Minimal && o.Noise != nil:
		return badOption("--minimal is for releases without noise, whose results are about real nodes: leave out --minimal or --epsilon")
	case o.Minimal && o.Tick != (formats.Time{}):
		return badOption("a minimal release answers nothing about time, and rounding to ticks would break the few paths that it keeps: leave out --tick or --minimal")
	}
	return nil
}

// claim returns what a minimal release keeps intact.
func (o Options) claim() *release.Minimal {
	return &release.Minimal{Intact: release.Reachability, Ties: string(cmp.Or(o.Ties, consumer.Strict))}
}
