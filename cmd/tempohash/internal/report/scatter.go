package report

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// dotRadius and labelGap, from a dot's centre to its label, are in points.
	dotRadius vg.Length = 4
	labelGap  vg.Length = 9
	// labelPlaces are the places that a label tries: both sides of every line, over the whole height up and down.
	labelPlaces = 120
)

// A Point is a labelled point. Points of one Group have one colour and shape.
type Point struct {
	Label, Group string
	X, Y         float64
}

// Scatter plots labelled points, on axes that include zero. Labels keep clear of
// each other, with a line to their point if they had to move.
func Scatter(caption, xLabel, yLabel string, points []Point) *Figure {
	return &Figure{Caption: caption, height: scatterHeight, fill: func(p *plot.Plot, _ vg.Length) error {
		p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
		p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(0, ""), roundTicks(0, "")
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 0, 0, 0
		addGrid(p)
		var groups []string
		for _, point := range points {
			dot, err := plotter.NewScatter(plotter.XYs{{X: point.X, Y: point.Y}})
			if err != nil {
				return err
			}
			if !slices.Contains(groups, point.Group) {
				if groups = append(groups, point.Group); point.Group != "" {
					p.Legend.Add(point.Group, dot)
				}
			}
			shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
			group := slices.Index(groups, point.Group)
			dot.GlyphStyle = draw.GlyphStyle{Color: palette[group%len(palette)], Radius: dotRadius, Shape: shapes[group%len(shapes)]}
			p.Add(dot)
		}
		for _, axis := range []*plot.Axis{&p.X, &p.Y} {
			if axis.Max *= headroom; axis.Max == axis.Min {
				axis.Max = 1
			}
		}
		p.Add(pointLabels(points))
		return nil
	}}
}

// pointLabels is a [plot.Plotter] that puts each label in the nearest free place.
type pointLabels []Point

func (points pointLabels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	style := p.Legend.TextStyle
	style.Font.Size, style.XAlign, style.YAlign = 11, draw.XLeft, draw.YBottom
	var taken []vg.Rectangle
	for _, point := range points {
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		taken = append(taken, vg.Rectangle{Min: at.Sub(vg.Point{X: dotRadius, Y: dotRadius}), Max: at.Add(vg.Point{X: dotRadius, Y: dotRadius})})
	}
	for _, point := range points {
		at, size := vg.Point{X: x(point.X), Y: y(point.Y)}, vg.Point{X: style.Width(point.Label), Y: style.Height(point.Label)}
		box := freePlace(c, at, size, taken)
		if taken = append(taken, box); at.Y < box.Min.Y || at.Y > box.Max.Y {
			edge := min(max(at.X, box.Min.X), box.Max.X)
			c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.3}, at.X, at.Y, edge, box.Min.Y+size.Y/2)
		}
		c.FillText(style, box.Min, point.Label)
	}
}

// freePlace tries right and left of a point, then further and further up and down.
func freePlace(c draw.Canvas, at, size vg.Point, taken []vg.Rectangle) vg.Rectangle {
	place := func(try int) vg.Rectangle {
		lines := vg.Length((try/2+1)/2) * vg.Length(try/2%2*2-1)
		corner := vg.Point{X: at.X + labelGap, Y: at.Y + size.Y*(lines-0.5)}
		if try%2 == 1 {
			corner.X = at.X - labelGap - size.X
		}
		return vg.Rectangle{Min: corner, Max: corner.Add(size)}
	}
	for try := range labelPlaces {
		box := place(try)
		overlaps := func(o vg.Rectangle) bool {
			return box.Min.X < o.Max.X && o.Min.X < box.Max.X && box.Min.Y+0.5 < o.Max.Y && o.Min.Y+0.5 < box.Max.Y
		}
		if c.ContainsX(box.Min.X) && c.ContainsX(box.Max.X) && c.ContainsY(box.Max.Y) && box.Min.Y > c.Min.Y-size.Y/2-1 && !slices.ContainsFunc(taken, overlaps) {
			return box
		}
	}
	return place(0)
}
