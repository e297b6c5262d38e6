package synthetic

import (
	"math"
	"slices"
	"sort"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A link is a pair of the synthetic network, with one event so far.
type link struct {
	from, to uint32
	at       float64
}

// A matcher goes through the stubs in time order, and gives each a partner among
// those that follow. Stubs wait in one queue for each grade and direction.
type matcher struct {
	*drawer
	stubs  []stub
	grades int
	// next links the stubs of each queue, and after them holds the queues' heads. A stub
	// that is taken leaves its queue when it is next passed.
	next, nextInGroup []int32
	// supply is how many stubs each queue has around the current one.
	supply []float64
	// aversion is, for each grade of sender and of receiver, how unlikely a link is.
	aversion []float64
	grace    float64 // the usual time from one stub to the next few

	links []link
	made  pairSet
	// Node u has met partners[starts[u]:][:met[u]], and its stubs are at own[starts[u]:].
	met, partners, own []int32
	firstGrades        []float32 // of each node's first partner
}

const (
	none = -1
	// gradesPerClass makes queues finer than the degree classes. With one for each, the
	// draw could be no sharper than the classes are.
	gradesPerClass = 2
	// lookAhead is how many stubs of a queue are considered, and each costs rankStep more
	// than the one before.
	lookAhead, rankStep = 32, 0.25
	// The supply is counted in this share of all stubs, before and after the current one.
	nearShare = 0.01
	// A stub goes without a partner sooner than pay so many times the usual cost. Otherwise a hub
	// that has met all who are around would take leaves from all of time.
	desperate = 1000
)

func (d *drawer) match() []link {
	m := d.newMatcher()
	around := max(int(float64(len(m.stubs))*nearShare), 16)
	for i, s := range m.stubs {
		// A queue with none nearby still has some chance, or hubs' bursts would starve the rest.
		if m.supply[m.queueOf(s)] += 0.6 * float64(around) / float64(len(m.stubs)); i < around {
			m.supply[m.queueOf(s)]++
		}
	}
	for i := range m.stubs {
		if d.watch.stopped(i) {
			return m.links
		}
		if i+around < len(m.stubs) {
			m.supply[m.queueOf(m.stubs[i+around])]++
		}
		if i >= around {
			m.supply[m.queueOf(m.stubs[i-around])]--
		}
		if m.stubs[i].taken {
			continue
		}
		m.stubs[i].taken = true
		l, partner := m.closeCycle(i)
		if partner == none {
			l, partner = m.keepToGroup(i)
		}
		if partner == none {
			l, partner = m.race(i, float64(around)/2)
		}
		if partner != none {
			m.stubs[partner].taken = true
			m.add(l)
			for _, s := range [2]stub{m.stubs[i], m.stubs[partner]} {
				// A node with one partner moves whole.
				if n := &m.members[s.node]; n.Degree == 1 {
					n.First, n.Last = l.at-(s.at-n.First), l.at+(n.Last-s.at)
				}
			}
		}
	}
	m.adoptOrphans()
	return m.links
}

func (d *drawer) newMatcher() *matcher {
	count := len(d.byNode)
	m := &matcher{drawer: d, stubs: slices.Clone(d.byNode), grades: gradesPerClass*(d.classes-1) + 1, links: make([]link, 0, count/2)}
	m.made, m.met, m.partners, m.own = newPairSet(count/2+len(d.members)), make([]int32, len(d.members)), make([]int32, count), make([]int32, count)
	m.firstGrades = make([]float32, len(d.members))
	d.random.Shuffle(count, func(i, j int) { m.stubs[i], m.stubs[j] = m.stubs[j], m.stubs[i] })
	m.stubs = sortByTime(m.stubs)
	m.grace, m.aversion = typicalGap(m.stubs), d.aversions(m.grades)
	queues := m.grades
	if d.window.Directed {
		queues *= 2
	}
	m.supply, m.next = make([]float64, queues), slices.Repeat([]int32{none}, count+queues)
	span := d.clock.span
	ends := slices.Clone(d.starts[1:])
	for i, s := range slices.Backward(m.stubs) {
		head := count + m.queueOf(s)
		m.next[i], m.next[head] = m.next[head], int32(i)
		m.stubs[i].tempo = uint8(4 * math.Log2(1+min(float64(s.slack), span)/m.grace))
		ends[s.node]--
		m.own[ends[s.node]] = int32(i)
	}
	if m.groups > 1 {
		m.queueGroups()
	}
	return m
}

// aversions interpolates the tilts of the classes.
func (d *drawer) aversions(grades int) []float64 {
	aversions, classes, top := make([]float64, grades*grades), evenKnots(d.classes), float64(max(grades-1, 1))
	for cell := range aversions {
		tilt := 0.0
		for _, p := range (statistic.Grid{classes, classes}).Spread(nil, float64(cell/grades)/top, float64(cell%grades)/top) {
			if a, b := int(p.Cell)/d.classes, int(p.Cell)%d.classes; d.mixingDial != nil {
				if !d.window.Directed || d.census != nil {
					a, b = min(a, b), max(a, b)
				}
				tilt += d.mixingDial.tilts[a*d.classes+b] * float64(p.Weight) / statistic.GridUnit
			}
		}
		aversions[cell] = math.Exp(-1.5 * tilt) // a queue that is favoured runs short, which takes back a part
	}
	return aversions
}

func (m *matcher) queueOf(s stub) int {
	if s.out {
		return m.grades + int(s.grade)
	}
	return int(s.grade)
}

func (m *matcher) aversionOf(s *stub, grade int) float64 {
	if s.out {
		return m.aversion[int(s.grade)*m.grades+grade]
	}
	return m.aversion[grade*m.grades+int(s.grade)]
}

// novelty is the cost, to a node of few partners, of one whose grade is unlike that of its first.
func (m *matcher) novelty(s *stub, grade int) float64 {
	if s.grade > gradesPerClass || m.met[s.node] == 0 {
		return 1
	}
	return 1 + m.loyalty*square(float64(grade)-float64(m.firstGrades[s.node]))
}

// race returns the cheapest partner for a stub. Each queue gets a random cost, so that it wins
// in proportion to its supply over its aversion. Going far down a queue or far ahead
// costs more, and so does a poor fit.
func (m *matcher) race(i int, patience float64) (best link, partner int) {
	s := &m.stubs[i]
	_, total := m.affinity(s)
	least := desperate / total
	partner = none
	// The queues of the other direction come first, since the rest seldom win.
	for _, out := range []bool{!s.out && m.window.Directed, s.out}[:len(m.supply)/m.grades] {
		floor, first := 1.0, m.queueOf(stub{out: out})
		if m.window.Directed && out == s.out {
			floor = turning
		}
		var bases [gradesPerClass*(statistic.MaxClasses-1) + 1]float64
		lead := 0
		for grade := range m.grades {
			if bases[grade] = m.novelty(s, grade) * m.aversionOf(s, grade) * m.random.ExpFloat64() / (m.supply[first+grade] + 1e-3); bases[grade] < bases[lead] {
				lead = grade
			}
		}
		for turn := range m.grades {
			grade := lead + turn
			if grade >= m.grades {
				grade -= m.grades
			}
			before, rank := len(m.stubs)+first+grade, bases[grade]
			for tries := 0; tries < lookAhead && rank*floor < least && m.next[before] != none; {
				j := int(m.next[before])
				if m.stubs[j].taken {
					m.next[before] = m.next[j]
					continue
				}
				tries, before = tries+1, j
				cost := rank * (1 + float64(j-i)/patience)
				if cost*floor >= least {
					break
				}
				l, misfit := m.join(s, &m.stubs[j])
				if cost *= misfit * m.novelty(&m.stubs[j], int(s.grade)); cost < least {
					if m.made.has(l) {
						continue
					}
					best, partner, least = l, j, cost
				}
				if l.from != l.to {
					rank += bases[grade] * rankStep
				}
			}
		}
	}
	return best, partner
}

func (m *matcher) add(l link) {
	m.made.add(l)
	m.links = append(m.links, l)
	for _, ends := range [2][2]uint32{{l.from, l.to}, {l.to, l.from}} {
		if node := ends[0]; m.met[node] < m.members[node].Degree {
			m.partners[m.starts[node]+int(m.met[node])] = int32(ends[1])
			if m.met[node]++; m.met[node] == 1 {
				m.firstGrades[node] = float32(gradesPerClass * statistic.Rank(int(m.members[ends[1]].Degree), m.classes))
			}
		}
	}
}

// adoptOrphans joins each node that found no partner to the busier end of a link at its time.
func (m *matcher) adoptOrphans() {
	var byTime []link
	for node, n := range m.members {
		if m.met[node] > 0 {
			continue
		}
		if len(m.links) == 0 {
			m.add(link{uint32(node), uint32(node+1) % uint32(len(m.members)), n.First})
			continue
		}
		if byTime == nil {
			byTime = slices.Clone(m.links)
			sort.Slice(byTime, func(i, j int) bool { return byTime[i].at < byTime[j].at })
		}
		l := byTime[max(sort.Search(len(byTime), func(i int) bool { return byTime[i].at > n.First })-1, 0)]
		if m.members[l.from].Degree > m.members[l.to].Degree {
			l.from, l.to = l.to, l.from
		}
		if l.from = uint32(node); n.Outs == 0 {
			l.from, l.to = l.to, l.from
		}
		m.members[node].First, m.members[node].Last = l.at, l.at
		m.add(l)
	}
}
