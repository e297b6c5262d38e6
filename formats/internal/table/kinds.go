package table

import (
	"slices"
	"strings"
)

// What the name of a column says of the things in it, where it gives no role.
const (
	// placeWords and eventWords name what people share, and what is seldom a node.
	placeWords vocabulary = " ward room place location loc site venue household hh home house building floor unit department dept area bed pen" +
		" farm holding premises hospital facility clinic careunit barn herd market school classroom course team channel thread conversation chat forum topic project antenna tower ap bssid reader" +
		" raum zimmer ort salle lieu sala lugar "
	eventWords vocabulary = " event meeting session message msg post comment record row entry visit encounter admission action transaction" +
		" tx trip flight order paper gathering interaction edge movement shipment batch call "
	textWords vocabulary = " text body content message msg comment comments note notes remark remarks description title snippet summary" +
		" caption tweet url nachricht bemerkung kommentar texte texto mensaje "
	idWords vocabulary = " id ids no nr number num code key uid uuid hash "
	// thingWords are the second kind in a network of people and things.
	thingWords vocabulary = " item movie product page article book song track video question repo "
	// peerWords name a side of a relation within one kind of node.
	peerWords vocabulary = " user person people individual participant member node vertex agent contact partner friend peer other neighbor neighbour" +
		" parent child buyer seller lender borrower giver taker winner loser owner observer observed scanner scanned seen device tag badge" +
		" subject focal case animal account replier mentioned reply who whom "
	// gapWords name the distance between two times.
	gapWords vocabulary = " diff difference lag gap serial incubation latency los stay wait waiting ago until between "
	// lateWords name the later of two times.
	lateWords     vocabulary = " end ended ends stop finish finished terminus until till to out off last exit leave left discharge discharged checkout ende bis fin "
	arrivalWords  vocabulary = " arr arrival arrive arrived arrives ankunft arrivée llegada "
	travelWords   vocabulary = " origin orig stop station airport port dep departure depart "
	durationWords vocabulary = " duration dur dauer durée duración los stay lasted "
	// stampWords may stand beside a word for time without making it another quantity.
	stampWords vocabulary = " in on of the send sending msg dep departure arr arrival post trade tx transfer move movement visit interaction edge link" +
		" sim simulation rel relative abs absolute local first since from s sec secs ms min mins minutes hours days epoch midnight offset delta point bin slot window" +
		" interval index id code creation meeting session scan obs observation record log entry num number "
)

// sorts lists kinds of node that are usually numbered each on their own.
var sorts = []vocabulary{
	" patient resident ", " staff nurse doctor physician hcw worker employee carer provider ", " student pupil ", " teacher ", " customer client ",
	" plant flower ", " pollinator ", thingWords,
}

func (l label) sort() int { return slices.IndexFunc(sorts, l.any) }

// isShared reports whether l names a place or a meeting, and not who is in it.
func (l label) isShared() bool {
	return (l.any(placeWords) || l.any(eventWords)) && l.sort() < 0 && !l.any(" user person member participant author sender owner device by ")
}

// isNode reports whether l names something that can meet others.
func (l label) isNode() bool {
	return !l.isShared() && (l.sort() >= 0 || l.any(nodeWords) || l.any(idWords) || l.any(peerWords) || l.any(sourceWords) || l.any(targetWords))
}

// isProse reports whether l names free text.
func (l label) isProse() bool {
	return l.any(textWords) && !l.any(idWords) && !l.any(nodeWords) && !l.any(sourceWords) && !l.any(targetWords)
}

// isGap reports whether l names a difference of times, such as days_since_onset.
func (l label) isGap() bool {
	if l.any(" since to from after before ") && !l.any(" start begin beginning epoch midnight origin ") && len(l) > 2 {
		return true
	}
	return l.any(gapWords)
}

// nouns returns the words of l that say what kind of thing it names.
func (l label) nouns() label {
	const shortestNoun = 3 // shorter words are suffixes, as in node_a
	return slices.DeleteFunc(slices.Clone(l), func(word string) bool {
		return len(word) < shortestNoun || idWords.has(word) || peerWords.has(word) || isKnown(word)
	})
}

// proseWords is more words than nearly all names have.
const proseWords = 6

// isProse reports whether c holds free text, by its name or by its values.
func (c *column) isProse() bool {
	if !c.isText() {
		return c.label.isProse()
	}
	sentences := c.cellsWithWords(proseWords)
	for cell, count := range c.values {
		if strings.ContainsAny(cell[len(cell)-1:], "?!") && strings.Contains(cell, " ") {
			sentences += count
		}
	}
	return c.label.isProse() || sentences*commonCells > c.count
}

// cellsWithWords counts the cells that have at least so many words.
func (c *column) cellsWithWords(words int) (cells int) {
	for cell, count := range c.values {
		if !IsList(cell) && !strings.Contains(cell, "@") && strings.Count(cell, " ") >= words-1 {
			cells += count
		}
	}
	return cells
}

// isInstant reports whether c holds dates or Unix times.
func (c *column) isInstant() bool { return c.isDate() || c.isEpoch() }

// isUnique reports whether no value comes twice, as in a list of cases.
func (c *column) isUnique() bool { return len(c.values) == c.count }

// ids returns the values of c, with lists and mail addresses taken apart.
func (c *column) ids() map[string]bool {
	if c.items == nil {
		c.items = map[string]bool{}
		for cell := range c.values {
			items, ok := Addresses(nil, []byte(cell))
			if IsList(cell) {
				items = slices.Collect(ListItems([]byte(cell)))
			} else if !ok {
				items = append(SplitItems(nil, []byte(cell), ';'), []byte(strings.TrimSuffix(cell, ".0")))
			}
			for _, item := range items {
				c.items[string(item)] = true
			}
		}
	}
	return c.items
}

// overlaps reports whether some ID is in both columns.
func overlaps(a, b *column) bool {
	for id := range a.ids() {
		if b.ids()[id] {
			return true
		}
	}
	return false
}

// areKin reports whether two columns seem to draw on one set of IDs. Small numbers
// overlap by chance, so they must be alike in range too.
func areKin(a, b *column) bool {
	const small = 1000 // a sample can hold every number below this
	if a.isNumber() && b.isNumber() && min(a.high, b.high) < small {
		return kinship(a, b) >= closeKin || kinship(a, b) >= likelyKin && (a.count < fewForWeights || a.isOrdered() || b.isOrdered())
	}
	return overlaps(a, b)
}
