package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// A Band is a falling curve with a range around it. Each list has a size for even steps of the
// share of nodes that reach it, from all nodes to none.
type Band struct {
	XLabel, YLabel string
	// Label and RangeLabel name the curve and the range.
	Label, RangeLabel string
	Sizes, Low, High  []float64
}

func falling(sizes []float64) (corners plotter.XYs) {
	for i, size := range sizes {
		corners = append(corners, plotter.XY{X: size, Y: 100 - 100*float64(i)/float64(len(sizes)-1)})
	}
	return corners
}

// shade returns the area between two lines. It is opaque, since journals' PDF checks often refuse transparency.
func shade(low, high plotter.XYs) (*plotter.Polygon, error) {
	slices.Reverse(high)
	area, err := plotter.NewPolygon(append(low, high...))
	if err == nil {
		area.Color, area.Width = color.RGBA{0xc0, 0xd5, 0xea, 0xff}, 0
		area.LineStyle.Color = area.Color
	}
	return area, err
}

// Plot draws the curve over the range, which is shaded.
func (b Band) Plot(caption string) *Figure {
	return &Figure{Caption: caption, height: curveHeight, fill: func(p *plot.Plot, _ vg.Length) error {
		p.X.Label.Text, p.Y.Label.Text = b.XLabel, b.YLabel
		p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(1, ""), plot.ConstantTicks(roundTicks(1, "%").Ticks(0, 100))
		area, err := shade(falling(b.Low), falling(b.High))
		if err != nil {
			return err
		}
		line, err := plotter.NewLine(falling(b.Sizes))
		if err != nil {
			return err
		}
		line.Color, line.Width = palette[0], 1.5
		addGrid(p)
		p.Add(area, line)
		p.Legend.Add(b.Label, line)
		p.Legend.Add(b.RangeLabel, area)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(p.X.Max, 1), 0, 100*headroom
		return nil
	}}
}
