package report

import (
	"errors"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

const hostile = `</text></svg></title><script>alert(1)</script><img src=x onerror="y"> --a"><b> $\frac &amp;`

func render(t *testing.T, p *Page) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTextStaysText(t *testing.T) {
	text, curve := []string{hostile}, Curve{hostile, []float64{1, 2}}
	table := &Table{Header: []string{hostile, hostile}, Rows: [][]string{{hostile, hostile}}}
	page := render(t, &Page{Title: hostile, Verdict: hostile, Tone: hostile, Lead: text, Footer: hostile, Sections: []Section{
		{Heading: hostile, Text: text, Table: table, Notes: text, Figure: Scatter(hostile, hostile, hostile, []Point{{hostile, hostile, 1, 2}})},
		{Figure: Shares(hostile, []Share{{hostile, 0.5, 0.4, 0.6}}, new(0.1))},
		{Figure: Steps{XLabel: hostile, YLabel: hostile, Width: 1}.Plot(hostile, curve, curve)},
	}})
	document, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	elements := strings.Fields("html head meta title style body main h1 h2 div p code section figure figcaption svg g path text table thead tbody tr th td footer")
	attributes := strings.Fields("lang charset name content http-equiv class role aria-label scope data-label viewBox transform d style x y textLength lengthAdjust")
	inPlots := 0
	for node := range document.Descendants() {
		if node.Type == html.ElementNode && !slices.Contains(elements, node.Data) {
			t.Errorf("element %s", node.Data)
		}
		for _, attribute := range node.Attr {
			if !slices.Contains(attributes, attribute.Key) {
				t.Errorf("attribute %s", attribute.Key)
			}
		}
		if node.Data == hostile && node.Parent.Data == "text" {
			inPlots++
		}
	}
	if inPlots != 2*(4+1+4) || strings.Contains(page, "http:") || strings.Contains(page, "url(") {
		t.Errorf("the plots show the text %d times, or the page names a resource", inPlots)
	}
}

func TestPlotsOfLittle(t *testing.T) {
	for _, figure := range []*Figure{
		Scatter("", "", "", nil),
		Scatter("", "", "", slices.Repeat([]Point{{Label: "same"}}, 80)),
		Scatter("", "", "", []Point{{X: -1e-9, Y: 1e18}}),
		Shares("", []Share{{}}, new(0.0)),
		Steps{From: 0.5, Width: 1, Percent: true}.Plot("", Curve{Values: []float64{0}}),
	} {
		if page := render(t, &Page{Sections: []Section{{Figure: figure}}}); strings.Contains(page, "NaN") || strings.Count(page, "<svg") != 2 {
			t.Error(page)
		}
	}
	if (&Page{Sections: []Section{{Figure: Scatter("", "", "", []Point{{X: math.NaN()}})}}}).Write(io.Discard) == nil {
		t.Error("NaN was plotted")
	}
	if err := (&Page{}).Write(closed{}); !errors.Is(err, os.ErrClosed) {
		t.Error(err)
	}
}

type closed struct{}

func (closed) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestLabelsOfOnePointDoNotOverlap(t *testing.T) {
	svg, err := Scatter("", "", "", slices.Repeat([]Point{{Label: "same", X: 1, Y: 1}}, 6)).Narrow()
	places := map[string]bool{}
	for text := range strings.SplitSeq(string(svg), "<text ") {
		if strings.Contains(text, ">same<") {
			place, _, _ := strings.Cut(text, "transform")
			places[place] = true
		}
	}
	if err != nil || len(places) != 6 {
		t.Error(places, err)
	}
}

func TestEachTextHasItsOwnWidth(t *testing.T) {
	svg, err := Scatter("", "i", "", []Point{{Label: "WWWW", X: 1, Y: 1}}).Wide()
	width := func(text string) (points float64) {
		if found := regexp.MustCompile(`textLength="([\d.]+)"[^>]*>` + text + "<").FindStringSubmatch(string(svg)); found != nil {
			points, _ = strconv.ParseFloat(found[1], 64)
		}
		return points
	}
	if thin, broad := width("i"), width("WWWW"); err != nil || thin == 0 || broad < 10*thin {
		t.Error(thin, broad, err)
	}
}

func TestFlagsAreKeptWhole(t *testing.T) {
	if got := aroundFlags("a--b (--max-wait), --in."); !slices.Equal(got, []string{"a--b (", "--max-wait", "), ", "--in", "."}) {
		t.Errorf("got %q", got)
	}
}
