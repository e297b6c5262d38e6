package formats

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A kindTable is a file with lists, placeholders, ends, groups or joined columns.
type kindTable struct {
	*rand.Rand
	options   ReadOptions
	head      string
	delimiter string // empty for JSON Lines
	dates     bool
}

var kindNames = []string{"from", "to", "time", "more"}

func newKindTable(random *rand.Rand) *kindTable {
	k := &kindTable{Rand: random, delimiter: pick(random, ",", ";", "\t", ""), dates: random.IntN(3) == 0}
	o := ReadOptions{FixedIDRules: true, SkipBadRows: k.IntN(4) > 0, Split: pick(random, "", "", ";", "|"), TwoMode: k.IntN(4) == 0, Resources: Resources{Threads: 1}}
	o.Nobody = pick(random, nil, []string{"3"}, []string{"NA", "-1"})
	names := kindNames
	if k.delimiter != "" && k.IntN(2) == 0 {
		names = []string{"1", "2", "3", "4"}
	} else if k.delimiter != "" {
		k.head = strings.Join(names, k.delimiter) + "\n"
	}
	if k.IntN(2) == 0 {
		o.Source, o.Target, o.Time, o.Delimiter = names[0], names[1], names[2], k.delimiter
	}
	switch k.IntN(7) {
	case 0:
		o.End = names[3]
	case 1:
		o.Duration = names[3]
	case 2:
		o.Arrival = names[3]
	case 3:
		o.Target, o.Group, o.End = "", names[1], pick(random, "", names[3])
	case 4:
		o.Target = names[1] + "+" + names[3]
	}
	k.options = o
	return k
}

func (k *kindTable) row(source string, awkward bool) string {
	id := func() string { return strconv.Itoa(1 + k.IntN(12)) }
	target := pick(k.Rand, id(), id(), id()+";"+id(), "a"+id()+"@x.org, Lee, Bo <b"+id()+"@x.org>", "["+id()+","+id()+"]")
	at, more := strconv.Itoa(k.IntN(50)), strconv.Itoa(50+k.IntN(50))
	if k.dates {
		if at = fmt.Sprintf("%02d/01/2024 10:00", 1+k.IntN(16)); k.options.Duration == "" {
			more = fmt.Sprintf("%02d/02/2024 10:00", 1+k.IntN(16))
		}
	}
	if awkward {
		target = pick(k.Rand, target, "", "-1", "[]", "1;2;3;4;5", "1|2|3", "<a@x.org", "x y z 1 2 3", "2024-01-02")
		at = pick(k.Rand, at, at, "01/13/2024", "1,5", "1700000000", "10:00")
		more = pick(k.Rand, more, "", "Inf", "01/13/2025", "02/01/2024", "1.000,5", "1.234", "1h", "-1", "c@x.org; d@x.org")
	}
	cells := []string{source, target, at, more}
	for i, cell := range cells {
		if k.delimiter != "" && strings.Contains(cell, k.delimiter) || k.delimiter == "" && !strings.HasPrefix(cell, "[") {
			cells[i] = `"` + cell + `"`
		}
		if k.delimiter == "" {
			cells[i] = fmt.Sprintf("%q:%s", kindNames[i], cells[i])
		}
	}
	if k.delimiter == "" {
		return "{" + strings.Join(cells, ",") + "}\n"
	}
	return strings.Join(cells, k.delimiter) + "\n"
}

// others returns the events of a text that do not leave the node 77.
func (k *kindTable) others(t *testing.T, text string) (events []string, declared bool, err error) {
	o, groups := k.options, map[uint32]int{}
	o.Stdin, declared = strings.NewReader(text), true
	o.Notice = func(line string) { declared = declared && !strings.Contains(line, fromValues) }
	_, err = o.scan(t.Context(), []string{"-"}, false, func(b batch) error {
		for i, e := range b.events {
			if strings.HasSuffix(b.ids[e.U], "77") {
				continue
			}
			event := []any{b.ids[e.U], e.T}
			if o.Group == "" {
				event = append(event, b.ids[e.V])
			} else if groups[e.V] == 0 {
				groups[e.V] = len(groups) + 1
			}
			if b.ends != nil {
				event = append(event, b.ends[i])
			}
			events = append(events, fmt.Sprintln(event, groups[e.V]))
		}
		return nil
	})
	return events, declared, err
}

// With lists and the flags for other kinds of event too, a row gives a refusal or
// leaves the events of all others alone.
func TestNoRowOfAnyKindSwaysOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 1))
	trials, compared, declared := 600, 0, 0
	if testing.Short() {
		trials = 100
	}
	for range trials {
		k := newKindTable(random)
		rows := make([]string, pick(random, 1, 2, 3, 5, 12, 21))
		for i := range rows {
			rows[i] = k.row(strconv.Itoa(1+k.IntN(12)), k.IntN(4*len(rows)) == 0)
		}
		base, fixed, err := k.others(t, k.head+strings.Join(rows, ""))
		if err != nil {
			continue
		}
		for _, count := range []int{1, 1, 1, 3, 40} {
			changed := slices.Clone(rows)
			for range count {
				changed = slices.Insert(changed, k.IntN(len(changed)+1), k.row("77", k.IntN(count) == 0))
			}
			text := k.head + strings.Join(changed, "")
			events, alsoFixed, err := k.others(t, text)
			if err != nil || count > 1 && (!fixed || !alsoFixed) {
				continue
			}
			if compared, declared = compared+1, declared+min(count-1, 1); !slices.Equal(events, base) {
				t.Fatalf("with %+v, the rows of 77 make\n%q of\n%q in\n%s", k.options, events, base, text)
			}
		}
	}
	if t.Log(compared, declared); compared < trials/2 || declared < trials/10 {
		t.Errorf("only %d neighbours were read, %d of them with several rows, in %d trials", compared, declared, trials)
	}
}
