package table

import (
	"math"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A sample of fewer rows than these says little about how its values are spread.
const (
	fewRows       = 12
	fewForWeights = 20
)

// epochStart is 1979 as a Unix time in seconds, an "epoch". Weights and most IDs stay below it.
const epochStart = 3e8

// Real tables have stray values, so the tests on a column allow for some. Each share is
// given as one cell in so many, and is a judgement of what is rare.
const (
	// strayCells may be of another kind, such as a 0 among Unix times.
	strayCells = 10
	// strayRows may be out of order, as in a log that several machines write.
	strayRows = 20
	// commonCells is a share too large to be stray.
	commonCells = 4
)

// maxRating is the end of the widest scale in common use, from −10 to 10.
const maxRating = 10

// A column is what a sample shows of one column.
type column struct {
	index  int
	label  label
	count  int // of cells that are not missing
	values map[string]int
	items  map[string]bool // the result of [column.ids], once it is known
	kind   timetext.Kind   // of most cells

	numbers, fractions, epochs, withClock int
	low, high                             float64
	lows                                  int   // cells that equal low
	rises, falls, unitSteps               int   // rows above, below, and just 1 above the row before
	step                                  int64 // the greatest common divisor of the differences between rows
}

func profile(rows [][]string, index int, format *timetext.Format) *column {
	c := &column{index: index, values: make(map[string]int, len(rows)/2), low: math.Inf(1), high: math.Inf(-1)}
	var kinds [timetext.Clock + 1]int
	var previous timetext.Value
	for _, row := range rows {
		if index >= len(row) || IsMissing(row[index]) || IsTotal(row[index]) {
			continue
		}
		cell := row[index]
		c.count++
		c.values[cell]++
		kind, r := format.Classify([]byte(cell))
		if kinds[kind]++; r.HasClock {
			c.withClock++
		}
		if kind == timetext.Number {
			c.addNumber(r.Value, previous)
			previous = r.Value
		}
	}
	for kind, count := range kinds {
		if count > 0 && count >= kinds[c.kind] {
			c.kind = timetext.Kind(kind)
		}
	}
	return c
}

func (c *column) addNumber(v, previous timetext.Value) {
	x := float64(v.Whole) + float64(v.Frac)/timetext.Unit
	if x < c.low {
		c.low, c.lows = x, 0
	}
	if c.high = max(c.high, x); x == c.low {
		c.lows++
	}
	if v.Frac != 0 {
		c.fractions++
	}
	if x >= epochStart {
		c.epochs++
	}
	if c.numbers++; c.numbers == 1 || v == previous {
		return
	}
	if v.Whole > previous.Whole || v.Whole == previous.Whole && v.Frac > previous.Frac {
		c.rises++
	} else {
		c.falls++
	}
	difference := v.Whole - previous.Whole
	if difference == 1 {
		c.unitSteps++
	}
	for difference != 0 {
		c.step, difference = difference, c.step%difference
	}
	c.step = max(c.step, -c.step)
}

func (c *column) isNumber() bool   { return c.kind == timetext.Number }
func (c *column) isDate() bool     { return c.kind == timetext.Date }
func (c *column) isClock() bool    { return c.kind == timetext.Clock }
func (c *column) isText() bool     { return c.kind == timetext.None }
func (c *column) isBareDate() bool { return c.isDate() && c.withClock == 0 }
func (c *column) isEpoch() bool {
	return c.isNumber() && c.epochs*strayCells >= c.numbers*(strayCells-1)
}
func (c *column) isConstant() bool { return c.isNumber() && c.rises+c.falls == 0 }

// isOrdered allows for the odd row out of place. A constant column is in order.
func (c *column) isOrdered() bool { return c.isNumber() && c.falls*strayRows <= c.rises }
func (c *column) isRising() bool  { return c.isOrdered() && c.rises > 0 }

// isCounter reports whether c numbers the rows.
func (c *column) isCounter() bool {
	return c.numbers >= fewRows && c.fractions == 0 && c.unitSteps == c.numbers-1
}

func (c *column) canBeID() bool {
	return !c.label.isAttribute() && (c.isText() || c.isNumber() && c.fractions*strayCells <= c.numbers) && !c.isProse()
}

// isWeightLike recognises ratings, shares and counts, unless they are in order.
func (c *column) isWeightLike() bool {
	if c.numbers < fewForWeights || c.isOrdered() {
		return false
	}
	rating := c.low >= -maxRating && c.high <= maxRating && (c.fractions == 0 || len(c.values)*2 <= c.numbers)
	share := c.low >= -1 && c.high <= 1
	count := c.low == 1 && c.lows*commonCells > c.numbers
	return rating || share || count
}

// isSerial reports whether c looks like the days that a spreadsheet counts for
// dates from 1970 to 2063.
func (c *column) isSerial() bool {
	const firstDay, endDay = 25569, 60000
	return c.isNumber() && c.low >= firstDay && c.high < endDay && (c.fractions > 0 || slices.Contains(c.label, "date"))
}

// isFloatSpelled reports whether all cells are written like 12.0 or 1.2e+01.
func (c *column) isFloatSpelled() bool {
	for cell := range c.values {
		if !strings.Contains(cell, ".") {
			return false
		}
	}
	return len(c.values) > 0
}

// kinship, from 0 to 1, says how much two columns look like one set of IDs: by
// the values that they share and, for numbers, by their ranges.
func kinship(a, b *column) float64 {
	shared := 0
	for value := range a.values {
		if b.values[value] > 0 {
			shared++
		}
	}
	alike := float64(shared) / float64(max(1, len(a.values)+len(b.values)-shared))
	if !a.isNumber() || !b.isNumber() {
		return alike
	}
	overlap := (min(a.high, b.high) - max(a.low, b.low) + 1) / (max(a.high, b.high) - min(a.low, b.low) + 1)
	return (alike + max(0, overlap)) / 2
}
