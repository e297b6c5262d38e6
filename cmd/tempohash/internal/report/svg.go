package report

import (
	"fmt"
	"html/template"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas gives each text the width that the plot was laid out for. Without that, a
// viewer that lacks the font sets a wider one, and labels run into bars and off the edge.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func newSVG(width, height vg.Length) *svgCanvas { return &svgCanvas{Canvas: vgsvg.New(width, height)} }

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var drawn strings.Builder
	if _, err := c.Canvas.WriteTo(&drawn); err != nil {
		return 0, err
	}
	// The library escapes all text, so each of these is an element, and they are in the order of widths.
	pieces := strings.Split(drawn.String(), "<text ")
	for i, width := range c.widths[:min(len(c.widths), len(pieces)-1)] {
		pieces[i+1] = fmt.Sprintf(`textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s`, width, pieces[i+1])
	}
	n, err := io.WriteString(w, strings.Join(pieces, "<text "))
	return int64(n), err
}

// svg returns the plot as an element that scales with a page.
func (f *Figure) svg(width vg.Length) (template.HTML, error) {
	var out strings.Builder
	if err := f.render(&out, newSVG(width, f.height), width); err != nil {
		return "", err
	}
	// The library's head is that of a file of fixed size.
	_, body, _ := strings.Cut(out.String(), "<g ")
	return template.HTML(fmt.Sprintf(`<svg viewBox="0 0 %g %g"><g %s`, width, f.height, body)), nil
}
