package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Share is a bar from 0 to 1 with its interval.
type Share struct {
	Label            string
	Value, Low, High float64
}

// A bar fills about half of its row, and the axis takes one row more. Both are in points.
const (
	barRow   vg.Length = 30
	barWidth vg.Length = 16
)

// Shares plots horizontal bars in percent, and a line at limit if that is set.
func Shares(caption string, shares []Share, limit *float64) *Figure {
	return &Figure{Caption: caption, height: barRow * vg.Length(1+len(shares)), fill: func(p *plot.Plot, _ vg.Length) error {
		addGrid(p)
		var names []string
		var values plotter.Values
		var intervals struct {
			plotter.XYs
			plotter.XErrors
		}
		for _, s := range slices.Backward(shares) {
			intervals.XYs = append(intervals.XYs, plotter.XY{X: 100 * s.Value, Y: float64(len(names))})
			intervals.XErrors = append(intervals.XErrors, struct{ Low, High float64 }{100 * (s.Value - s.Low), 100 * (s.High - s.Value)})
			names, values = append(names, s.Label), append(values, 100*s.Value)
		}
		bars, err := plotter.NewBarChart(values, barWidth)
		if err != nil {
			return err
		}
		bars.Horizontal, bars.Color, bars.LineStyle.Width = true, color.RGBA{0x6f, 0x9f, 0xcf, 0xff}, 0
		whiskers, err := plotter.NewXErrorBars(intervals)
		if err != nil {
			return err
		}
		p.Add(bars, whiskers)
		if top := float64(len(shares)) - 0.5; limit != nil {
			style := draw.LineStyle{Color: palette[1], Width: 1.5, Dashes: []vg.Length{4, 3}}
			p.Add(&plotter.Line{XYs: plotter.XYs{{X: 100 * *limit, Y: -0.5}, {X: 100 * *limit, Y: top}}, LineStyle: style})
		}
		p.NominalY(names...)
		p.Y.Padding = barWidth / 4 // between a name and its bar
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max, p.X.Tick.Marker = 0, 100, -0.5, float64(len(shares))-0.5, roundTicks(0, "%")
		return nil
	}}
}

// A Curve has a value for each step of a plot.
type Curve struct {
	Label  string
	Values []float64
}

// Steps says where the values of [Curve]s lie: value i holds from From + i·Width
// up to the next.
type Steps struct {
	XLabel, YLabel string
	From, Width    float64
	// Percent says that the values are percentages, and not counts.
	Percent bool
}

// Plot fills the area under the first curve, and draws the others as dashed lines.
func (s Steps) Plot(caption string, curves ...Curve) *Figure {
	return &Figure{Caption: caption, height: curveHeight, fill: func(p *plot.Plot, _ vg.Length) error {
		p.X.Label.Text, p.Y.Label.Text = s.XLabel, s.YLabel
		p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(1, ""), roundTicks(1, "")
		addGrid(p)
		for i, curve := range curves {
			var corners plotter.XYs
			for step, value := range curve.Values {
				corners = append(corners, plotter.XY{X: s.From + float64(step)*s.Width, Y: value}, plotter.XY{X: s.From + float64(step+1)*s.Width, Y: value})
			}
			line, err := plotter.NewLine(corners)
			if err != nil {
				return err
			}
			if line.Color, line.Width = palette[i%len(palette)], 1.5; i == 0 {
				line.FillColor = color.NRGBA{0x6f, 0x9f, 0xcf, 0x70}
			} else {
				line.Dashes = []vg.Length{vg.Length(10 - 4*min(i, 2)), 3}
			}
			if p.Add(line); len(curves) > 1 {
				p.Legend.Add(curve.Label, line)
			}
		}
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max, 1)*headroom
		if s.Percent {
			p.Y.Tick.Marker = plot.ConstantTicks(roundTicks(1, "%").Ticks(0, 100))
		}
		return nil
	}}
}
