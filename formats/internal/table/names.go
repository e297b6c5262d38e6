package table

import (
	"slices"
	"strings"
	"unicode"
)

// A vocabulary is a set of words with a blank on both sides of each.
type vocabulary string

func (v vocabulary) has(word string) bool { return strings.Contains(string(v), " "+word+" ") }

const (
	sourceWords vocabulary = " source src from sender caller calling origin orig originator actor ego payer initiator" +
		" infector transmitter follower rater author von quelle absender de origen origem remitente expéditeur "
	targetWords vocabulary = " target tgt trg dst dest destination to recipient recipients receiver callee called alter payee" +
		" infectee beneficiary responder followee ratee an nach ziel empfänger para à cible destino destinatario destinataire "
	// nodeWords may stand beside a role in the name of an ID column.
	nodeWords vocabulary = " id ids node nodes vertex address addr account user name number no ip email mail phone person" +
		" key subreddit participant individual party item "
	// otherWords mark a column that describes a node or an event without naming it.
	otherWords vocabulary = " type port class group role label status gender sex age country city lat lon latitude" +
		" category kind color colour species breed outcome dob born longitude zone timezone tz format index idx unnamed birth "
	measureWords vocabulary = " weight weights w wt rating ratings score sign amount value values count counts duration dur" +
		" length size bytes price cost quantity strength distance frequency freq rssi sentiment trust vote votes stars" +
		" balance total sum elapsed spent delay gewicht poids peso dauer durée "
	timeWords vocabulary = " time times timestamp timestamps stamp ts t datetime date when epoch unixtime unixts" +
		" zeit zeitpunkt zeitstempel datum uhrzeit fecha hora heure temps tiempo tijd "
	// startWords name a time in most files, and endWords the wrong one.
	startWords vocabulary = " start started begin onset sent created at unix utc "
	endWords   vocabulary = " end ended stop finish terminus until updated modified "
	// periodWords name a time only if nothing else does.
	periodWords vocabulary = " year month week day hour minute second seconds step timestep tick round frame period snapshot wave "
	plainWords  vocabulary = " event contact call message block transaction 1 2 a b i j u v "
)

// A label is the words of a column's name, in lower case.
type label []string

// labelOf splits a name at punctuation, at digits and where a capital starts a word.
func labelOf(name string) label {
	const longestName = 200 // a longer cell is text, and not worth splitting
	if len(name) > longestName {
		return label{"?"}
	}
	var words label
	var word []rune
	previous := ' '
	for _, r := range name + " " {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		if len(word) > 0 && (!inWord || unicode.IsDigit(r) != unicode.IsDigit(previous) || unicode.IsUpper(r) && unicode.IsLower(previous)) {
			words, word = append(words, splitJoined(string(word))...), word[:0]
		}
		if previous = r; inWord {
			word = append(word, unicode.ToLower(r))
		}
	}
	return words
}

// splitJoined splits words such as fromnodeid and eventdate.
func splitJoined(word string) []string {
	for _, ending := range []string{"id", "node", "name", "user", "address", "ip", "date", "time"} {
		if stem, ok := strings.CutSuffix(word, ending); ok && len(stem) > 1 && !isKnown(word) {
			if words := splitJoined(stem); isKnown(words[0]) || ending == "id" && (label(words).isShared() || label(words).isNode()) {
				return append(words, ending)
			}
		}
	}
	if last := len(word) - 1; last > 1 && strings.ContainsAny(word[last:], "abij") && nodeWords.has(word[:last]) {
		return []string{word[:last], word[last:]}
	}
	return []string{word}
}

func isKnown(word string) bool {
	return slices.ContainsFunc([]vocabulary{
		sourceWords, targetWords, nodeWords, otherWords, measureWords, timeWords, startWords, endWords, periodWords, plainWords,
	}, func(v vocabulary) bool { return v.has(word) })
}

func (l label) any(v vocabulary) bool { return slices.ContainsFunc(l, v.has) }

func (l label) all(in func(string) bool) bool {
	return !slices.ContainsFunc(l, func(word string) bool { return !in(word) })
}

// isGeneric reports whether l is a name such as V3, col_2 or c, which says nothing.
func (l label) isGeneric() bool {
	return l.all(func(word string) bool {
		return unicode.IsDigit(rune(word[0])) || len(word) == 1 && word != "w" || vocabulary(" col column field var ").has(word)
	})
}

// isAttribute reports whether l names something that is neither an ID nor a time.
func (l label) isAttribute() bool { return l.any(measureWords) || l.any(otherWords) }

// Ranks of a name for the time column.
const (
	notTime = iota
	periodName
	timeName
	exactTimeName
)

func (l label) timeRank() int {
	switch {
	case len(l) == 0 || l.isAttribute() || l.any(endWords):
		return notTime
	case l.all(timeWords.has):
		return exactTimeName
	case l.any(timeWords) || l.any(startWords) && !l.any(nodeWords) && !slices.Contains(l, "by"):
		return timeName
	case l.all(periodWords.has):
		return periodName
	}
	return notTime
}

// without returns l less its first word from v, and whether there was one.
func (l label) without(v vocabulary) (label, bool) {
	i := slices.IndexFunc(l, v.has)
	if i < 0 {
		return nil, false
	}
	return slices.Delete(slices.Clone(l), i, i+1), true
}

// twins are the pairs of words that tell two ID columns apart without a role.
var twins = [][2]vocabulary{
	{" 1 ", " 2 "}, {" a ", " b "}, {" i ", " j "}, {" u ", " v i "}, {" user ", " item "},
	{" start ", " end "}, {" head ", " tail "}, {" tail ", " head "}, {" first ", " second "}, {" case ", " contact "},
}

// The results of [pairRank], from the least sure to the surest.
const (
	otherTwins = 1 + iota // ward1, ward2
	nodeTwins             // node1, node2
	unlikeEnds            // source, sent_to
	likeEnds              // from_ward, to_ward
	nodeEnds              // from_node, to_node
	idEnds                // from_id, to_id
	bareEnds              // from, to
)

// pairRank says how surely two labels name a source and a target. Zero is not at all.
func pairRank(a, b label, inOrder bool) int {
	if a.isAttribute() || b.isAttribute() || a.any(timeWords) || b.any(timeWords) {
		return 0
	}
	restA, isSource := a.without(sourceWords)
	restB, isTarget := b.without(targetWords)
	switch {
	case !isSource || !isTarget:
	case !slices.Equal(restA, restB):
		return unlikeEnds
	case len(restA) == 0:
		return bareEnds
	case slices.Contains(restA, "id") && restA.all(nodeWords.has):
		return idEnds
	case restA.all(nodeWords.has):
		return nodeEnds
	default:
		return likeEnds
	}
	for _, twin := range twins {
		restA, isFirst := a.without(twin[0])
		restB, isSecond := b.without(twin[1])
		switch {
		case !isFirst || !isSecond || !inOrder || !slices.Equal(restA, restB):
		case len(restA) == 0 && (twin[0] == " start " || twin[0] == " 1 " || twin[0] == " a "):
		case restA.all(nodeWords.has):
			return nodeTwins
		case !restA.isGeneric():
			return otherTwins
		}
	}
	return 0
}

func (l label) mayPair() bool {
	return l.any(sourceWords) || l.any(targetWords) ||
		slices.ContainsFunc(twins, func(twin [2]vocabulary) bool { return l.any(twin[0]) || l.any(twin[1]) })
}

// maxNamed bounds the work on a very wide header.
const maxNamed = 64

// maxConsidered is how many columns can get a role without a name or a flag that points at them.
const maxConsidered = 4 * maxNamed

// namedPairs returns the pairs of columns that are best named as source and target.
func namedPairs(labels []label) (best [][2]int) {
	var named []int
	for i, l := range labels {
		if len(named) < maxNamed && l.mayPair() {
			named = append(named, i)
		}
	}
	bestRank := 1
	for _, i := range named {
		for _, j := range named {
			rank := pairRank(labels[i], labels[j], i < j)
			if i == j || rank < bestRank {
				continue
			}
			if rank > bestRank {
				best, bestRank = nil, rank
			}
			best = append(best, [2]int{i, j})
		}
	}
	return best
}

func labelsOf(names []string) []label {
	labels := make([]label, len(names))
	for i, name := range names {
		labels[i] = labelOf(name)
	}
	return labels
}
