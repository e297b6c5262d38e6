package synthetic

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A habit is how a pair repeats its contact.
type habit struct {
	length float64
	events int
	mutual bool
}

// drawHabits returns the habits of so many links, less those of a single event:
// the mutual ones first, and each kind longest first.
func (m *Model) drawHabits(links int, random *rand.Rand) (mutual, oneWay []habit) {
	for cell, share := range m.repeatShares() {
		length, class := cell/eventClasses%lengthClasses, cell%eventClasses
		low, high := max(lengthEdges[length], 0x1p-16), lengthEdges[length+1]
		for range int(share*float64(links) + random.Float64()) {
			// Within a class, short and few are the more common.
			h := habit{length: low * math.Pow(high/low, random.Float64()), mutual: cell >= lengthClasses*eventClasses}
			h.events = int(eventEdges[class] + random.Float64()*random.Float64()*(eventEdges[class+1]-eventEdges[class]))
			if h.mutual {
				mutual = append(mutual, h)
			} else {
				oneWay = append(oneWay, h)
			}
		}
	}
	for _, habits := range [][]habit{mutual, oneWay} {
		slices.SortFunc(habits, func(a, b habit) int { return cmp.Compare(b.length, a.length) })
	}
	return mutual, oneWay
}

// habits returns one habit for each link. The longest goes first, to a link whose
// ends are both there for long enough.
func (m *Model) habits(links []link, members []member, random *rand.Rand) []habit {
	room, order := make([]float64, len(links)), make([]int, len(links))
	for i, l := range links {
		first, last := overlap(l, members)
		room[i], order[i] = last-first+lengthEdges[1], i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(room[b], room[a]) })
	habits := make([]habit, len(links))
	deal := func(drawn []habit, unfit func(link int) bool) {
		waiting := slices.DeleteFunc(slices.Clone(order), unfit)
		var urgent, open []int // a link that is a node's only one is urgent
		for _, h := range drawn {
			for ; len(waiting) > 0 && (room[waiting[0]] >= h.length || len(urgent)+len(open) == 0); waiting = waiting[1:] {
				if _, sole := soleEnd(links[waiting[0]], members); sole {
					urgent = append(urgent, waiting[0])
				} else {
					open = append(open, waiting[0])
				}
			}
			if len(urgent) > 0 {
				habits[takeAny(&urgent, random)] = h
			} else if len(open) > 0 {
				habits[takeAny(&open, random)] = h
			}
		}
	}
	mutual, oneWay := m.drawHabits(len(links), random)
	deal(mutual, func(i int) bool { return !members[links[i].from].twoWay() || !members[links[i].to].twoWay() })
	deal(oneWay, func(i int) bool { return habits[i].mutual })
	return habits
}

// takeAny removes a random item from a list.
func takeAny(list *[]int, random *rand.Rand) int {
	items := *list
	pick, end := random.IntN(len(items)), len(items)-1
	items[pick], items[end] = items[end], items[pick]
	*list = items[:end]
	return items[end]
}

// overlap returns when both ends of a link are there.
func overlap(l link, members []member) (first, last float64) {
	a, b := members[l.from], members[l.to]
	return min(l.at, max(a.first, b.first)), max(l.at, min(a.last, b.last))
}

// soleEnd returns an end that has no other link, and so needs this one to repeat.
func soleEnd(l link, members []member) (member, bool) {
	for _, node := range [2]uint32{l.from, l.to} {
		if n := members[node]; n.degree == 1 && (n.last > n.first || n.twoWay()) {
			return n, true
		}
	}
	return member{}, false
}

// repeat appends the events of a link.
func repeat(events []link, l link, h habit, members []member, random *rand.Rand) []link {
	events = append(events, l)
	first, last := overlap(l, members)
	if n, sole := soleEnd(l, members); sole {
		h = habit{1, max(h.events, 2), h.mutual || n.twoWay()}
	}
	if h.events < 2 {
		return events
	}
	length := min(h.length, last-first)
	part := random.Float64()
	if h.events == 2 {
		part = math.Round(part)
	}
	start := min(max(l.at-part*length, first), last-length)
	// The first repeat marks the far end of the habit, and the second the near one.
	times := [2]float64{start, start + length}
	if l.at-times[0] < times[1]-l.at {
		times[0], times[1] = times[1], times[0]
	}
	for i := range h.events - 1 {
		e := link{l.from, l.to, start + random.Float64()*length}
		if i == 0 || i == 1 && times[1] != l.at {
			e.at = times[i]
		}
		if h.mutual && i%2 == 0 {
			e.from, e.to = e.to, e.from
		}
		events = append(events, e)
	}
	return events
}
