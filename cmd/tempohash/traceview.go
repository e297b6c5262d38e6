package main

import (
	"context"
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

// A traceSummary is what trace prints beside its table.
type traceSummary struct {
	consumer.Run
	Nodes   int `json:"nodes"`
	Reached int `json:"reached"`
	// Lower and Upper are set for a release without noise.
	Lower    int             `json:"lower,omitempty"`
	Upper    int             `json:"upper,omitempty"`
	Release  *releaseSummary `json:"release,omitempty"`
	Times    string          `json:"times,omitempty"`
	Arrivals []arrival       `json:"arrivals"`

	scale timescale.Scale
	last  formats.Time
}

type arrival struct {
	Node     string `json:"node"`
	Time     string `json:"time"`
	Hops     int    `json:"hops"`
	Via      string `json:"via,omitempty"`
	Earliest string `json:"earliest,omitempty"`
	Latest   string `json:"latest,omitempty"`
}

func (a *app) writeRoutes(ctx context.Context, path string, routes *consumer.Routes) error {
	m, scale, mode := routes.Release, a.timeScale(routes.Release), privateFile
	s := &traceSummary{Run: routes.Run, Nodes: routes.Nodes, Reached: len(routes.Arrivals), Times: scale.StoredMeaning(), scale: scale}
	bounded := m != nil && m.Protection.Level != release.DifferentialPrivacy
	for _, r := range routes.Arrivals {
		row := arrival{Node: r.Node, Time: scale.Stored(r.Time), Hops: r.Hops, Via: r.Via}
		if bounded {
			row.Earliest, row.Latest = scale.Optional(r.Earliest), scale.Optional(r.Latest)
		}
		s.Arrivals, s.last = append(s.Arrivals, row), r.Time
	}
	if bounded {
		s.Lower, s.Upper = routes.Lower, routes.Upper
	}
	if m != nil {
		s.Release, mode = summarizeRelease(m), publicFile
		a.warnOfRoutes(routes)
	}
	if path != "-" || !a.json {
		if err := a.writeTable(ctx, path, mode, s.table()); err != nil {
			return err
		}
	}
	if path == "-" && !a.json {
		a.stdout = a.stderr // for the summary
	}
	return a.print(s, s.write)
}

// warnOfRoutes says how those of a release may differ from the true ones.
func (a *app) warnOfRoutes(routes *consumer.Routes) {
	m := routes.Release
	switch {
	case m.Protection.Level == release.DifferentialPrivacy:
		a.warn("error-unknown", "the error of this trace is unknown: it follows the noisy network of mechanism %s, whose routes may not be the true ones.", m.Protection.Mechanism)
	case routes.Guessed:
		a.warn("routes-estimated", "the release leaves some contacts, or their order within a tick, in doubt, so a route may not be real. "+
			"The true trace has from %d to %d nodes, and --json bounds each time.", routes.Lower, routes.Upper)
	}
	if m.Kind == formats.Stays {
		a.warn("routes-by-links", "a release links each stay to one other in its place, so a route may take more hops than it needs, and via is only one of those who were there.")
	}
	if m.Kind.Lasts() && routes.In {
		a.warn("ends-rounded", "a release keeps of a contact's end only the last rank or tick in which it went on, up to the last in which any began. The true departures may be later.")
	}
}

func (s *traceSummary) table() sizes.Table {
	var nodes, times, vias []string
	var hops []int
	for _, r := range s.Arrivals {
		nodes, times, hops, vias = append(nodes, r.Node), append(times, r.Time), append(hops, r.Hops), append(vias, r.Via)
	}
	return sizes.Table{{Name: "node", Text: nodes}, timescale.Column(times), {Name: "hops", Numbers: hops}, {Name: "via", Text: vias}}
}

func (s *traceSummary) write(w io.Writer) {
	seeds, hops := 0, 0
	for _, r := range s.Arrivals {
		if hops = max(hops, r.Hops); r.Hops == 0 {
			seeds++
		}
	}
	verb, end := "are reached", "The last is reached at"
	if s.In {
		verb, end = "can reach a seed", "The first must leave by"
	}
	fmt.Fprintf(w, "%d of the %d nodes that are not seeds %s.", s.Reached-seeds, s.Nodes-seeds, verb)
	if s.Reached > seeds {
		fmt.Fprintf(w, " %s %s, and the most hops are %d.", end, s.scale.At(s.last), hops)
	}
	if fmt.Fprintln(w); s.Times != "" {
		fmt.Fprintln(w, s.scale.Meaning())
	}
}
