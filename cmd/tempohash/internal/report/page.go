// Package report writes one self-contained HTML page: a verdict, then text, tables
// and plots. A page has no scripts, loads nothing, and keeps all text as text.
package report

import (
	_ "embed" // for the template
	"html/template"
	"io"
	"regexp"
	"strings"
)

//go:embed page.html
var pageTemplate string

// A Tone colours the verdict. The words must say the same.
type Tone string

// The tones. There is none for "safe", which no measurement shows.
const (
	Neutral Tone = ""
	Warning Tone = "warning"
	Danger  Tone = "danger"
)

// A Page is a report.
type Page struct {
	Title string
	// Verdict is the one line that comes first, and Lead explains it.
	Verdict  string
	Tone     Tone
	Lead     []string
	Sections []Section
	Footer   string
}

// A Section shows those of its fields that are set, in this order.
type Section struct {
	Heading string
	Text    []string
	Figure  *Figure
	Table   *Table
	Notes   []string
}

// A Table has rows that are named by their first cell.
type Table struct {
	// Header may be nil, for a list of names and values.
	Header []string
	Rows   [][]string
}

// Wide reports that the rows must be stacked on a narrow screen.
func (t *Table) Wide() bool { return len(t.Header) > 2 && (len(t.Header) > 4 || !t.Numeric(1)) }

// Numeric reports whether a column holds only figures, or words for a missing one, and so is set flush right.
func (t *Table) Numeric(column int) bool {
	for _, row := range t.Rows {
		if column < len(row) && row[column] != "none" && row[column] != "unknown" && strings.Trim(row[column], "0123456789.,%<>+-−– ") != "" {
			return false
		}
	}
	return column > 0 && t.Header != nil
}

// Label returns a column's heading.
func (t *Table) Label(column int) string {
	if column < len(t.Header) {
		return t.Header[column]
	}
	return ""
}

var flagName = regexp.MustCompile(`\B--[a-z][a-z-]*`)

// aroundFlags cuts text so that every second piece is a flag, which must not be
// broken at its hyphens.
func aroundFlags(text string) (pieces []string) {
	done := 0
	for _, at := range flagName.FindAllStringIndex(text, -1) {
		pieces, done = append(pieces, text[done:at[0]], text[at[0]:at[1]]), at[1]
	}
	return append(pieces, text[done:])
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{"aroundFlags": aroundFlags, "odd": func(i int) bool { return i%2 == 1 }}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}

// MadeBy is the footer of a page.
func MadeBy(version string) string { return "Made by tempohash " + version + "." }
