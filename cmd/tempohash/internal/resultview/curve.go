package resultview

import (
	"fmt"
	"io"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/sizes"
)

type curvePoint struct {
	Time          string  `json:"time"`
	Mean          float64 `json:"mean"`
	Lower         float64 `json:"lower,omitempty"`
	Upper         float64 `json:"upper,omitempty"`
	StandardError float64 `json:"standard_error,omitempty"`
}

// addCurve leaves out the bounds of a release with noise, which are not those of the true network.
func (s *Summary) addCurve(curve *consumer.Curve) {
	s.curve, s.HalfTime = curve, s.scale.Optional(curve.Half)
	for _, p := range curve.Points {
		point := curvePoint{Time: s.scale.Stored(p.Time), Mean: p.Mean}
		if !s.noisy() {
			point.Lower, point.Upper = p.Lower, p.Upper
		}
		if known(p.StandardError) != nil {
			point.StandardError = p.StandardError
		}
		s.Curve = append(s.Curve, point)
	}
}

// CurveTable has the mean size at each time.
func (s *Summary) CurveTable() sizes.Table {
	times, means := []string{}, []float64{}
	for _, p := range s.Curve {
		times, means = append(times, p.Time), append(means, p.Mean)
	}
	return sizes.Table{timescale.Column(times), {Name: "mean", Reals: means}}
}

// curveIsLoose reports whether the curve has bounds that differ from it.
func (s *Summary) curveIsLoose() bool {
	return slices.ContainsFunc(s.Curve, func(p curvePoint) bool { return p.Lower != p.Upper })
}

func (s *Summary) halfWords() string {
	if s.HalfTime == "" {
		return "No node ever reaches another."
	}
	text := "Half of the pairs that are ever connected are so by " + s.scale.At(*s.curve.Half)
	switch {
	case s.noisy():
		return text + ", in the noisy network. The error for the true one is unknown."
	case s.curveIsLoose() || s.uncertain():
		return text + ", by the estimate."
	}
	return text + "."
}

// curveRows has a header, and the points at which the quarters of the time end.
func (s *Summary) curveRows() [][]string {
	columns := 2
	if s.curveIsLoose() {
		columns = 4
	}
	rows, previous := [][]string{[]string{"Time", "Mean size", "Lower", "Upper"}[:columns]}, -1
	for quarter := range min(5, 5*len(s.Curve)) {
		if i := quarter * (len(s.Curve) - 1) / 4; i != previous {
			p := s.Curve[i]
			rows, previous = append(rows, []string{s.scale.Shown(s.curve.Points[i].Time), fmt.Sprintf("%.1f", p.Mean), fmt.Sprintf("%.1f", p.Lower), fmt.Sprintf("%.1f", p.Upper)}[:columns]), i
		}
	}
	return rows
}

func (s *Summary) writeCurve(w io.Writer) {
	fmt.Fprintf(w, "\n%s\n\n", s.halfWords())
	show.Rows(w, s.curveRows())
}

func (s *Summary) curveFigure() *report.Figure {
	growth := report.Growth{YLabel: "mean " + s.sizeWords(), XLabel: "time"}
	if points := s.curve.Points; len(points) > 0 {
		label, place := s.scale.Axis(points[0].Time, points[len(points)-1].Time)
		growth.XLabel = label
		loose := s.curveIsLoose()
		for _, p := range points {
			if growth.Times, growth.Values = append(growth.Times, place(p.Time)), append(growth.Values, p.Mean); loose {
				growth.Low, growth.High = append(growth.Low, p.Lower), append(growth.High, p.Upper)
			}
		}
		if s.curve.Half != nil {
			growth.Mark, growth.MarkLabel = new(place(*s.curve.Half)), "half of the final pairs are connected"
		}
	}
	figure := growth.Plot("The mean size over all nodes, using the events up to each time.")
	if s.noisy() {
		figure.Note = errorUnknownNote
	}
	return figure
}

func (s *Summary) curveSection() report.Section {
	rows := s.curveRows()
	return report.Section{Heading: "How fast", Text: []string{s.halfWords()}, Figure: s.curveFigure(), Table: &report.Table{Header: rows[0], Rows: rows[1:]}}
}
