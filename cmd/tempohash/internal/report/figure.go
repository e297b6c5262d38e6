package report

import (
	"fmt"
	"html/template"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// The widths at which a figure is drawn, in points.
const (
	wide   vg.Length = 680
	narrow vg.Length = 330
	paper  vg.Length = 432 // six inches
)

// The heights of a figure with its legend, in points. Labelled points need more room than curves.
const (
	curveHeight   vg.Length = 270
	scatterHeight vg.Length = 380
)

// printDPI is what journals ask of a bitmap.
const printDPI = 300

// headroom stretches an axis, so that the highest value is clear of the plot's edge.
const headroom = 1.05

var (
	ink     = color.RGBA{0x1c, 0x23, 0x30, 0xff}
	faint   = color.RGBA{0xc4, 0xca, 0xd4, 0xff}
	palette = []color.RGBA{{0x24, 0x59, 0x8f, 0xff}, {0xc2, 0x57, 0x00, 0xff}, {0x1b, 0x7f, 0x5c, 0xff}, {0x8a, 0x3f, 0x9e, 0xff}}
)

// A Figure is a plot with a caption.
type Figure struct {
	Caption string
	// Note is drawn above the plot, and so is in its files too.
	Note   string
	height vg.Length
	fill   func(p *plot.Plot, width vg.Length) error
}

// Wide returns the plot for print and most screens.
func (f *Figure) Wide() (template.HTML, error) { return f.svg(wide) }

// Narrow returns the plot drawn again for a phone, where shrinking it would make
// its text unreadable.
func (f *Figure) Narrow() (template.HTML, error) { return f.svg(narrow) }

// Formats are the extensions that [Figure.Write] knows.
var Formats = []string{".svg", ".pdf", ".png"}

// Write writes the plot without its caption, as a file in one of the [Formats].
func (f *Figure) Write(w io.Writer, extension string) error {
	var canvas vg.CanvasWriterTo
	switch extension {
	case ".svg":
		canvas = newSVG(paper, f.height)
	case ".pdf":
		canvas = vgpdf.New(paper, f.height)
	case ".png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(paper, f.height), vgimg.UseDPI(printDPI))}
	default:
		return fmt.Errorf("a figure is one of %s", strings.Join(Formats, ", "))
	}
	return f.render(w, canvas, paper)
}

func (f *Figure) render(w io.Writer, canvas vg.CanvasWriterTo, width vg.Length) error {
	p := plot.New()
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans(&axis.Label.TextStyle)
		sans(&axis.Tick.Label)
		axis.Label.Padding, axis.Tick.Length = 5, 4
	}
	sans(&p.Legend.TextStyle)
	sans(&p.Title.TextStyle)
	p.Legend.Padding, p.Title.Text, p.Title.TextStyle.Color = 3, f.Note, palette[1]
	if err := f.fill(p, width); err != nil {
		return err
	}
	// The margins keep the outermost labels of the axes whole.
	area := draw.Crop(draw.New(canvas), 2, -8, 2, -4)
	// The legend stands below the plot, where its marks cannot be taken for data.
	legend := p.Legend
	legend.Left, p.Legend = true, plot.Legend{TextStyle: legend.TextStyle}
	p.Draw(draw.Crop(area, 0, 0, max(0, legend.Rectangle(area).Size().Y)+legend.Padding, 0))
	legend.Draw(area)
	_, err := canvas.WriteTo(w)
	return err
}

func sans(style *text.Style) { style.Font.Variant, style.Font.Size, style.Color = "Sans", 12, ink }

func addGrid(p *plot.Plot) {
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = faint, faint
	p.Add(grid)
}

// roundTicks marks an axis at a few round values, which are at least this far apart.
func roundTicks(least float64, suffix string) plot.Ticker {
	return plot.TickerFunc(func(from, to float64) (ticks []plot.Tick) {
		step := math.Pow(10, math.Floor(math.Log10((to-from)/5)))
		for _, factor := range []float64{2, 2.5, 2} {
			if (to-from)/step > 5 {
				step *= factor
			}
		}
		step = max(step, least)
		decimals := max(0, -int(math.Floor(math.Log10(step))))
		for i := int64(math.Ceil(from / step)); float64(i)*step <= to && len(ticks) < 10; i++ {
			value := float64(i) * step
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', decimals, 64) + suffix})
		}
		return ticks
	})
}
