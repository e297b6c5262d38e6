// Package resolve puts real IDs in the place of the pseudonyms in a researcher's table.
package resolve

import (
	"errors"
	"fmt"
	"regexp"
	"sync"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// negativeNumber matches the cells that start with a minus and are no formula, such as -1e-05.
// [formats.CSVText] would turn some of them into text.
var negativeNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?$`) })

// Table replaces the pseudonyms in every cell, since a researcher may have moved or added
// columns. The other cells are someone else's text too, and are kept from being formulas.
func Table(records [][]string, behind map[release.Pseudonym]string) error {
	replaced := 0
	for row, record := range records {
		before := replaced
		for i, cell := range record {
			if p, ok := release.ParsePseudonym(cell); ok {
				if cell, ok = behind[p]; !ok {
					return fmt.Errorf("row %d has a pseudonym that none of these events' IDs has in this release: "+
						"give the release that was analysed and all its --events, with the flags that publish read them with", row+1)
				}
				replaced++
			} else if negativeNumber().MatchString(cell) {
				continue
			}
			record[i] = formats.CSVText(cell)
		}
		if before > 0 && replaced == before {
			return fmt.Errorf("row %d has no pseudonym: remove it, or take the table from analyze again", row+1)
		}
	}
	if replaced == 0 && (len(records) != 1 || records[0][0] != "node") {
		return errors.New("the table has no pseudonyms: give the file that analyze --sizes wrote")
	}
	return nil
}
