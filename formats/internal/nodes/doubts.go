package nodes

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Visible returns id as it looks: without invisible characters, and with one space
// for each run of blanks.
func Visible(id string) string {
	plain := true
	for i := 0; i < len(id) && plain; i++ {
		plain = id[i] > ' ' && id[i] < utf8.RuneSelf-1 || id[i] == ' ' && i > 0 && id[i-1] != ' '
	}
	if plain {
		return id
	}
	shown := strings.Map(func(r rune) rune {
		if !unicode.IsSpace(r) && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			return -1
		}
		return r
	}, id)
	return norm.NFC.String(strings.Join(strings.Fields(shown), " "))
}

// LookAlikes counts the IDs that differ from another only by what does not show.
func (t *Table) LookAlikes() (count int) {
	seen := map[string]bool{}
	t.EachText(func(id string) {
		if shown := Visible(id); shown != id {
			if seen[shown] || t.has(shown) {
				count++
			}
			seen[shown] = true
		}
	})
	return count
}

func (t *Table) has(id string) bool {
	value, small := smallInteger(id)
	if !small {
		return t.HasText(id)
	}
	return int(value) < len(t.direct) && t.direct[value] != 0 || t.integers.used > 0 && t.integers.find(value).node != 0
}

const (
	// ExactFloats is where float64 stops holding every whole number.
	ExactFloats = 1 << 53
	// sheetDigits is how many digits a spreadsheet keeps.
	sheetDigits = 15
	// coincidence is the chance below which round IDs are taken to be rounded.
	coincidence = 1e-3
)

var floatSpelling = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?(\d+[.,]0+|\d([.,]\d+[eE]\+?|[eE]\+)\d{2,3})$`)
})

// isLargeFloat reports whether id is written as a float that is too large to be exact.
func isLargeFloat(id string) bool {
	if len(id) == 0 || id[len(id)-1]-'0' > 9 || id[0] != '-' && id[0]-'0' > 9 || !strings.ContainsAny(id, ".,+") || !floatSpelling().MatchString(id) {
		return false
	}
	x, _ := strconv.ParseFloat(strings.Replace(id, ",", ".", 1), 64) // infinite if out of range
	return math.Abs(x) >= ExactFloats
}

// chanceOfRound returns how likely a true ID of over 15 digits is to look as round
// as this one, and false if neither a float64 nor a spreadsheet can have made it.
func chanceOfRound(digits string) (float64, bool) {
	if strings.Trim(digits[sheetDigits:], "0") == "" {
		return math.Pow10(sheetDigits - len(digits)), true
	}
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil || digits != strconv.FormatFloat(x, 'f', 0, 64) && digits != strconv.FormatFloat(x, 'f', -1, 64) {
		return 1, false
	}
	// Each float has two spellings: with all its digits, and with the fewest.
	return min(1, 2/(math.Nextafter(x, math.Inf(1))-x)), true
}

// Rounded counts the IDs that seem to have lost digits: those written as large
// floats, and the long integers if all of them are round.
func (t *Table) Rounded() (count int) {
	long, chance, allRound := 0, 1.0, true
	t.EachText(func(id string) {
		digits := strings.TrimPrefix(id, "-")
		switch {
		case LostDigits(id) || isLargeFloat(id):
			count++
		case allRound && len(digits) > sheetDigits && digits[0] != '0' && strings.Trim(digits, "0123456789") == "":
			var own float64
			own, allRound = chanceOfRound(digits)
			long, chance = long+1, chance*own
		}
	})
	if allRound && chance <= coincidence {
		count += long
	}
	return count
}
