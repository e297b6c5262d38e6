// Package traceview shows who is reached from some seeds, when, and from whom.
package traceview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

// A Summary is what trace prints beside its table.
type Summary struct {
	consumer.Run
	Nodes   int `json:"nodes"`
	Reached int `json:"reached"`
	// Lower and Upper are set for a release without noise.
	Lower    int                  `json:"lower,omitempty"`
	Upper    int                  `json:"upper,omitempty"`
	Release  *releaseview.Summary `json:"release,omitempty"`
	Times    string               `json:"times,omitempty"`
	Arrivals []arrival            `json:"arrivals"`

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

// New summarises routes. Only a release without noise bounds the true ones.
func New(routes *consumer.Routes, scale timescale.Scale) *Summary {
	s := &Summary{Run: routes.Run, Nodes: routes.Nodes, Reached: len(routes.Arrivals), Times: scale.StoredMeaning(), scale: scale}
	bounded := false
	if m := routes.Release; m != nil {
		s.Release, bounded = releaseview.New(m), m.Protection.Level != release.DifferentialPrivacy
	}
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
	return s
}

// Table has a row for each node that is reached.
func (s *Summary) Table() sizes.Table {
	var nodes, times, vias []string
	var hops []int
	for _, r := range s.Arrivals {
		nodes, times, hops, vias = append(nodes, r.Node), append(times, r.Time), append(hops, r.Hops), append(vias, r.Via)
	}
	return sizes.Table{{Name: "node", Text: nodes}, timescale.Column(times), {Name: "hops", Numbers: hops}, {Name: "via", Text: vias}}
}

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) {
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
