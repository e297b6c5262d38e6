package report

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Growth is a value that rises with time.
type Growth struct {
	XLabel, YLabel string
	// Low and High are bounds on the values, or nil.
	Times, Values, Low, High []float64
	// Mark, if set, is a time at which to draw a line.
	Mark      *float64
	MarkLabel string
}

func (g Growth) points(values []float64) (points plotter.XYs) {
	for i, value := range values {
		points = append(points, plotter.XY{X: g.Times[i], Y: value})
	}
	return points
}

// Plot draws the values over their bounds, which are shaded.
func (g Growth) Plot(caption string) *Figure {
	return &Figure{Caption: caption, height: curveHeight, fill: func(p *plot.Plot, _ vg.Length) error {
		p.X.Label.Text, p.Y.Label.Text = g.XLabel, g.YLabel
		p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(0, ""), roundTicks(0, "")
		addGrid(p)
		top := slices.Max(slices.Concat(g.Values, g.High, []float64{1}))
		if g.Low != nil {
			area, err := shade(g.points(g.Low), g.points(g.High))
			if err != nil {
				return err
			}
			p.Add(area)
			p.Legend.Add("bounds", area)
		}
		if g.Mark != nil {
			mark := &plotter.Line{XYs: plotter.XYs{{X: *g.Mark}, {X: *g.Mark, Y: top}}, LineStyle: draw.LineStyle{Color: palette[1], Width: 1.5, Dashes: []vg.Length{4, 3}}}
			p.Add(mark)
			p.Legend.Add(g.MarkLabel, mark)
		}
		if len(g.Values) == 1 {
			p.Add(&plotter.Scatter{XYs: g.points(g.Values), GlyphStyle: draw.GlyphStyle{Color: palette[0], Radius: 3, Shape: draw.CircleGlyph{}}})
		} else if len(g.Values) > 1 {
			p.Add(&plotter.Line{XYs: g.points(g.Values), LineStyle: draw.LineStyle{Color: palette[0], Width: 1.5}})
		}
		p.Y.Min, p.Y.Max = 0, top*headroom
		return nil
	}}
}
