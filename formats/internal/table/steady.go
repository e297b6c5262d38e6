package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A reading is the choice of columns and formats by which a table becomes events. A release
// with noise hides any one row only if that row cannot change how the others are read. So
// there a reading must be declared, by flags or a header, or else be steady.
//
// Let F give the declared reading of a table or, if it has none, the one that its
// first rows suggest with no regard to other files. A reading is steady if F gives it
// for the table, and for the table less any one row. If two tables differ by one
// row that is added, removed or replaced, and both are accepted, then each is
// read as F reads the rows that they share. So they are read alike.

// windows are the numbers of rows that F looks at, each only if the one before
// left it in doubt. The first is small, since F runs once for each of its rows.
var windows = [...]int{64, 256, SampleRows - 1}

// An outcome is a reading in a form that can be compared between samples. The
// zero value stands for a table of something else.
type outcome struct {
	Reading
	keys [End + 1]string // in place of columns, which JSON numbers as it meets them
}

func outcomeOf(l *Layout, err error) (outcome, error) {
	if errors.Is(err, ErrNotEvents) {
		return outcome{}, nil
	} else if err != nil {
		return outcome{}, err
	}
	if l.Keyed {
		return keyed(l.Reading, l.Header), nil
	}
	return outcome{Reading: l.Reading}, nil
}

// keyed returns the outcome of a reading of JSON objects with these keys.
func keyed(r Reading, keys []string) outcome {
	o := outcome{Reading: Reading{JSON: true, Keyed: true}}
	for role := range o.keys {
		for _, p := range r.Of(role) {
			o.keys[role] += fmt.Sprintf("%q%d", Cell(keys, p.Column), p.Unit)
		}
	}
	return o
}

// evidence is the start of a table, in pieces that are each a row or a line.
type evidence struct {
	lines []int    // where each piece starts
	texts [][]byte // the pieces, if they are text
	rows  []Row    // the sample that the layout was chosen from
	whole bool
	// Both functions see the first n pieces that are left without the one at skip.
	declared func(skip, n int) (outcome, bool)
	choose   func(skip, n int) (*Layout, error)
}

// without returns the first n pieces other than the one at skip, which may be -1.
func without[T any](pieces []T, skip, n int) []T {
	if skip >= 0 {
		pieces = slices.Concat(pieces[:skip], pieces[skip+1:min(len(pieces), max(n, skip)+1)])
	}
	return pieces[:min(n, len(pieces))]
}

func (h Hints) rowEvidence(rows []Row) evidence {
	h.Prior = nil
	e := evidence{
		declared: func(skip, n int) (outcome, bool) {
			r, ok := h.declaredInRows(without(rows, skip, n))
			return outcome{Reading: r}, ok
		},
		choose: func(skip, n int) (*Layout, error) { return Choose(without(rows, skip, n), h) },
	}
	for _, row := range rows {
		e.lines = append(e.lines, row.Line)
	}
	return e
}

func (h Hints) textEvidence(text []byte, dialect Dialect) evidence {
	h.Prior = nil
	var e evidence
	var pieces [][]byte
	s := Splitter{Dialect: dialect}
	for line := 1; len(text) > 0 && len(pieces) < SampleRows; {
		size := min(lineEnd(text, 0)+1, len(text))
		if s.Delimiter != 0 && s.Quotes.spanLines() {
			var kind Kind
			if size, kind = s.Next(text); kind == OpenQuote {
				break // the sample ends inside this row
			}
		}
		pieces, e.lines = append(pieces, text[:size]), append(e.lines, line)
		text, line = text[size:], line+bytes.Count(text[:size], []byte{'\n'})
	}
	e.texts = pieces
	e.declared = func(skip, n int) (outcome, bool) {
		text := bytes.Join(without(pieces, skip, n), nil)
		if h.Records || h.IsJSON(text) { // keys are part of each row, so only flags declare them
			return h.declaredInJSON()
		}
		r, ok := h.declaredInText(text)
		return outcome{Reading: r}, ok
	}
	e.choose = func(skip, n int) (*Layout, error) {
		l, _, err := h.chooseText(bytes.Join(without(pieces, skip, n), nil))
		return l, err
	}
	return e
}

// declaredInJSON returns the outcome if the flags give every role its keys.
func (h *Hints) declaredInJSON() (outcome, bool) {
	keys := h.wantedNames(nil)
	count := len(keys)
	slices.Sort(keys)
	keys = slices.Compact(keys)
	for role := range h.Wanted {
		count -= len(h.wishes(role, nil))
	}
	if count != 0 || slices.Contains(h.Wanted[:Roles], "") {
		return outcome{}, false
	}
	r, ok := h.declaredBy(keys)
	return keyed(r, keys), ok
}

var errFewRows = doubt("its first rows are too long to check how they are read, which a release with noise needs: " +
	"give --source, --target, --time and --delimiter")

// find is F for the table without the piece at skip. seen is how many pieces it
// looked at.
func (e *evidence) find(skip int) (o outcome, seen int, err error) {
	for _, seen = range windows {
		if seen >= len(e.lines) && !e.whole {
			return o, seen, errFewRows
		}
		if o, ok := e.declared(skip, seen); ok {
			return o, seen, nil
		}
		if o, err = outcomeOf(e.choose(skip, seen)); err == nil || seen >= len(e.lines) {
			break
		}
	}
	return o, seen, err
}

// vouch passes on what detection found, l or failure, if no one row could change it.
func (h *Hints) vouch(l *Layout, failure error, e evidence) (*Layout, error) {
	if errors.Is(failure, ErrEmpty) || errors.Is(failure, ErrHeaderOnly) {
		if h.hasEvents(e.rows, -1) {
			return nil, doubt("the rows above its header may be events: remove them, or give --header no")
		}
		if errors.Is(failure, ErrHeaderOnly) && (!e.whole || firstUncommented(e.rows) < len(e.rows)-1) {
			return nil, doubt("its first rows seem to hold no event, and a release with noise cannot leave it out on that ground: keep only its header and its events")
		}
		return nil, failure
	}
	found, err := outcomeOf(l, failure)
	if err != nil {
		return nil, err
	}
	if l != nil {
		if err := l.checkHead(); err != nil {
			return nil, err
		}
	}
	if declared, ok := e.declared(-1, windows[0]); ok {
		if found.Widest = declared.Widest; found != declared {
			return nil, tipped(l, failure, "its rows do not fit what the header and the flags say")
		}
		l.Widest = declared.Widest
		return l, nil
	}
	if err := h.checkSteady(l, found, &e); errors.Is(err, errFewRows) {
		return nil, err
	} else if err != nil {
		return nil, tipped(l, failure, err.Error())
	}
	if l != nil {
		l.Warnings = append(l.Warnings, FromValues("the layout", l.remedy()))
	}
	return l, failure
}

func (h *Hints) checkSteady(l *Layout, found outcome, e *evidence) error {
	alone, seen, err := e.find(-1)
	if errors.Is(err, errFewRows) {
		return err
	} else if err != nil || alone != found {
		return errors.New("its first rows alone do not settle how it is read")
	}
	header := h.namedLine(l)
	for skip, line := range e.lines[:min(seen, len(e.lines))] {
		if line < header || line == header && (e.texts == nil || !h.mayBeEvent(e.texts[skip])) {
			continue
		}
		switch other, _, err := e.find(skip); {
		case errors.Is(err, errFewRows):
			return err
		case (errors.Is(err, ErrEmpty) || errors.Is(err, ErrHeaderOnly)) && e.whole && len(e.rows) < SampleRows && !h.hasEvents(e.rows, line):
			// There is no other event to misread.
		case err != nil || other != found:
			return errors.New("one row could change how all the others are read")
		}
	}
	return nil
}

// hasEvents reports whether a row, other than the one at a line, may be an event.
func (h *Hints) hasEvents(rows []Row, except int) bool {
	return slices.ContainsFunc(rows, func(row Row) bool {
		return row.Kind != Comment && row.Line != except && isEventLike(row.Cells, &h.Format)
	})
}

// namedLine returns the line of a header that stands above the events and is
// known by its names or by a flag. No row down to it can be an event. Otherwise it
// returns zero, which is the line of a schema.
func (h *Hints) namedLine(l *Layout) int {
	if l != nil && l.headerLine <= l.Above.Line && (h.Header == Yes || len(h.wantedNames(nil)) > 0 || len(namedPairs(labelsOf(l.Header))) > 0) {
		return l.headerLine
	}
	return 0
}

// checkHead makes sure that no event is left out as a title or a header, since
// the rows below it decide that. A flag settles it for the first row.
func (l *Layout) checkHead() error {
	for i, row := range l.head {
		if row.Kind == Comment || len(row.Cells) < l.Needed() || l.given && i == firstUncommented(l.head) {
			continue
		}
		if kind, _ := l.Format.Classify([]byte(row.Cells[l.Columns[Time]])); kind != timetext.None {
			return doubt("line %d may be a title, a header or an event, and a release with noise must not guess: remove it, or give --header yes or --header no", row.Line)
		}
	}
	return nil
}

// FromValues is the warning for a choice that is steady and not declared.
func FromValues(what, remedy string) Warning {
	return Warning{"layout-from-values", what + " was found from the values. No single row could change that, but the proof of ε covers only what a header or flags fix: " + remedy}
}

func tipped(l *Layout, failure error, why string) error {
	if l == nil {
		return doubt("%v; a release with noise cannot leave it out on that ground: name only the files of events", failure)
	}
	return doubt("%s, which a release with noise cannot allow: %s", why, l.remedy())
}

// remedy names the flags that declare the reading.
func (l *Layout) remedy() string {
	switch {
	case l.Keyed:
		return "give --source, " + l.Flag(Target) + " and --time, each with its key as it is spelled"
	case l.JSON:
		return "save the rows as JSON objects or as CSV"
	case l.Delimiter == 0:
		return "give " + l.flags()
	}
	name := strings.TrimSuffix(DescribeDelimiter(l.Delimiter), "-separated")
	if delimiterNames[name] == 0 {
		name = strconv.QuoteRune(rune(l.Delimiter))
	}
	return "if this reading is right, give " + l.flags() + " --delimiter " + name
}
