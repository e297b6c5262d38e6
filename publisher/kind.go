package publisher

import "github.com/tempohash/tempohash/formats"

// CheckKind returns the error that [Publish] would give for these options on any
// network of this kind, beyond that of [Options.Check].
func (o Options) CheckKind(kind formats.Kind) error {
	switch {
	case kind.Grouped() && o.Directed:
		return badOption("%s have no direction: leave out --directed", kind.Words())
	case kind.Grouped() && o.Noise != nil:
		return badOption("noise cannot be added to %s: its guarantees are proved for events between two nodes, and one row of a group makes a pair with everyone in it. "+
			"Leave out --epsilon, or give the pairs who met as events without --group: a meeting of k is then k(k−1)/2 pairs", kind.Words())
	case kind != formats.Instants && o.Noise != nil:
		return badOption("noise cannot be added to %s: the mechanisms measure and draw only instants, so the ends would be lost. "+
			"Leave out --epsilon, or leave out --end, --duration and --arrival to publish the starts alone, whose components differ", kind.Words())
	case kind != formats.Instants && o.Minimal:
		return badOption("--minimal follows only paths of instants between two nodes, and would drop %s that other paths need: leave out --minimal", kind.Words())
	}
	return nil
}
