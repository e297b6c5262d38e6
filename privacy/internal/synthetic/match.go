package synthetic

import (
	"math"
	"runtime"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A link is a pair of the synthetic network, with one event so far.
type link struct {
	from, to uint32
	at       float64
}

func linkTime(l *link) uint64 { return bulk.FloatKey(l.at) }

// A matcher goes through the stubs in time order, and gives each a partner among
// those that follow. Stubs wait in one queue for each grade and direction.
type matcher struct {
	*drawer
	roster
	stubs            []stub
	grades           int
	byGrade, byGroup queues
	// supply is how many stubs each queue has around the current one.
	supply []float64
	// aversion is, for the stubs of each queue, the factor on the cost of a link to each grade. liking is its inverse.
	aversion, liking [][mostGrades]float64
	grace            float64 // the usual time from one stub to the next few
	impatience       float64 // what each stub that lies between two partners adds to the factor on their cost
	links            []link
	walks            []walk
	walkSeed         uint64
}

const (
	// gradesPerClass makes queues finer than the degree classes. With one for each, the
	// draw could be no sharper than the classes are.
	gradesPerClass = 2
	mostGrades     = gradesPerClass*(statistic.MaxClasses-1) + 1
	// lookAhead is how many stubs of a queue are considered, and each costs rankStep more
	// than the one before.
	lookAhead, rankStep = 32, 0.25
	// The supply is counted in this share of all stubs before and after the current one, and in nearLeast at least.
	nearShare, nearLeast = 0.01, 16
	// farWeight is what a queue's usual supply counts for beside that nearby. A queue with none
	// nearby must still have some chance, or the bursts of hubs would starve the rest.
	farWeight = 0.6
	// A stub goes without a partner sooner than pay so many times the usual cost. Otherwise a hub
	// that has met all who are around would take leaves from all of time.
	desperate = 1000
)

// match takes stubs in time order. It also returns the nodes that found no partner.
func (d *drawer) match(stubs []stub) (links []link, orphans []uint32) {
	m := d.newMatcher(stubs)
	around := max(int(float64(len(stubs))*nearShare), nearLeast)
	m.impatience = 2 / float64(around) // a partner that is around/2 stubs ahead costs double
	far := farWeight * float64(around) / float64(len(stubs))
	for i := range stubs {
		if m.supply[m.queueOf(&stubs[i])] += far; i < around {
			m.supply[m.queueOf(&stubs[i])]++
		}
	}
	for i := range stubs {
		if i%stubsPerReport == 0 && d.stopsAt("joining the nodes", i, len(stubs)) {
			return m.links, nil
		}
		if i%fetchedAtOnce == 0 && len(stubs) > cachedStubs {
			m.fetchAhead(i)
		}
		if i+around < len(stubs) {
			m.supply[m.queueOf(&stubs[i+around])]++
		}
		if i >= around {
			m.supply[m.queueOf(&stubs[i-around])]--
		}
		if !stubs[i].taken() {
			m.findPartner(i)
		}
	}
	return m.links, m.orphans()
}

const (
	cachedStubs    = 1 << 18 // a draw with no more stubs fits in the cache, and needs no fetching ahead
	stubsPerReport = 1 << 14 // some milliseconds of matching
	fetchedAtOnce  = 32      // stubs or links, so that the cache misses for their nodes overlap
)

// fetchAhead brings the nodes of the next stubs into the cache.
func (m *matcher) fetchAhead(i int) {
	const distance = 8 * fetchedAtOnce // beyond most stubs that are considered as partners
	ahead, fetched := m.stubs[min(i+distance, len(m.stubs)):min(i+distance+fetchedAtOnce, len(m.stubs))], int32(0)
	for i := range ahead {
		fetched += m.seats[ahead[i].node].met + m.seats[ahead[i].node+1].start
	}
	for i := range ahead {
		s := &m.seats[ahead[i].node]
		fetched += m.entries[s.start] + m.entries[max(s.left-1, 0)]
	}
	runtime.KeepAlive(fetched)
	m.rehearseWalks(i, min(i+fetchedAtOnce, len(m.stubs)))
}

func (d *drawer) newMatcher(stubs []stub) *matcher {
	m := &matcher{drawer: d, stubs: stubs, grades: gradesPerClass*(d.classes-1) + 1, grace: typicalGap(stubs), links: scratch.Large[link](len(stubs)/2 + orphanRoom(len(d.members)))[:0]}
	m.walkSeed = d.random.Uint64()
	m.setAversions()
	m.supply = make([]float64, len(m.aversion))
	bulk.Split(len(stubs), d.watch.Workers(), func(from, to int) {
		for i := from; i < to; i++ {
			stubs[i].tempo = uint8(temposPerDoubling * quickLog2(1+min(stubs[i].slack(), d.clock.span)/m.grace))
		}
	})
	m.roster, m.byGrade = newRoster(d.members, stubs, m.grace), newQueues(stubs, len(m.supply), m.queueOf)
	if d.groups > 1 {
		m.byGroup = newQueues(stubs, d.groups, m.groupOf)
	}
	return m
}

// setAversions interpolates the tilts of the classes.
func (m *matcher) setAversions() {
	const overshoot = 1.5 // a queue that is favoured runs short, which takes back a part of its tilt
	queues := m.grades
	if m.window.Directed {
		queues *= 2
	}
	m.aversion, m.liking = make([][mostGrades]float64, queues), make([][mostGrades]float64, queues)
	for queue := range queues {
		for grade := range m.grades {
			sender, receiver := grade, queue
			if queue >= m.grades {
				sender, receiver = queue-m.grades, grade
			}
			m.aversion[queue][grade] = math.Exp(-overshoot * m.mixingTilt(sender, receiver))
			m.liking[queue][grade] = 1 / m.aversion[queue][grade]
		}
	}
}

func (m *matcher) mixingTilt(sender, receiver int) (tilt float64) {
	if m.mixingDial == nil {
		return 0
	}
	classes, top := evenKnots(m.classes), float64(max(m.grades-1, 1))
	for _, p := range (statistic.Grid{classes, classes}).Spread(nil, float64(sender)/top, float64(receiver)/top) {
		a, b := int(p.Cell)/m.classes, int(p.Cell)%m.classes
		if !m.window.Directed || m.census != nil {
			a, b = min(a, b), max(a, b)
		}
		tilt += m.mixingDial.tilts[a*m.classes+b] * float64(p.Weight) / statistic.GridUnit
	}
	return tilt
}

// firstQueue returns that of grade 0 in a direction.
func (m *matcher) firstQueue(out bool) int {
	if out {
		return m.grades
	}
	return 0
}

func (m *matcher) queueOf(s *stub) int { return m.firstQueue(s.out()) + s.grade() }

// findPartner takes a stub, and links it to another if any will do.
func (m *matcher) findPartner(i int) {
	s := m.takeStub(i)
	mean, total := m.affinity(s)
	l, partner := m.closeCycle(i, mean)
	if partner == none && m.groups > 1 {
		l, partner = m.keepToGroup(s, mean)
	}
	if partner == none {
		l, partner = m.race(i, desperate/total)
	}
	if partner == none {
		return
	}
	t := m.takeStub(partner)
	m.meet(s.node, t.node)
	m.links = append(m.links, l)
	for _, ends := range [2][2]*stub{{s, t}, {t, s}} {
		own := ends[0]
		if seat := &m.seats[own.node]; seat.met == 1 {
			seat.firstGrade = float32(gradesPerClass * statistic.Rank(int(m.degree(ends[1].node)), m.classes))
		}
		if own.only() { // a node with one partner moves whole
			n := &m.members[own.node]
			n.First, n.Last = l.at-(own.at-n.First), l.at+(n.Last-own.at)
		}
	}
}

func (m *matcher) takeStub(i int) *stub {
	s := &m.stubs[i]
	s.flags |= takenBit
	m.take(s.node, i)
	return s
}
