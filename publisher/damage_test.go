package publisher_test

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// A damager does one seeded damage to a release.
type damager struct {
	*forgery
	*rand.Rand
	sibling *forgery
}

func (d damager) anyName() string  { return d.names()[d.IntN(len(d.names()))] }
func (d damager) anyFile() int     { return d.IntN(len(d.manifest.Files)) }
func (d damager) nodeFile() int    { return 6 * d.IntN(d.manifest.Parts()) }
func (d damager) eventFile() int   { return d.nodeFile() + 1 + d.IntN(5) }
func (d damager) anyPath() string  { return d.manifest.Files[d.anyFile()].Path }
func (d damager) supernode() int32 { return d.Int32N(int32(d.manifest.Supernodes)) }

func (d damager) flip(data []byte) { data[d.IntN(len(data))] ^= 1 << d.IntN(8) }

func (d damager) swap(a, b string) { d.files[a], d.files[b] = d.files[b], d.files[a] }

// rows lets change alter an event file at some row. With tidy, the file is then
// put in order, so that only its meaning is wrong.
func (d damager) rows(tidy bool, change func(rows []release.Row, at int) []release.Row) {
	i := d.eventFile()
	rows := forgeRead[release.Row](d.forgery, i)
	if rows = change(rows, d.IntN(len(rows))); tidy {
		for i, row := range rows {
			if !d.manifest.Directed {
				rows[i].U, rows[i].V = min(row.U, row.V), max(row.U, row.V)
			}
		}
		slices.SortFunc(rows, release.Row.Compare)
		rows = slices.Compact(rows)
	}
	forgeWrite(d.forgery, i, rows)
}

func (d damager) nodes(change func(nodes []forgedNode, at int) []forgedNode) {
	i := d.nodeFile()
	nodes := forgeRead[forgedNode](d.forgery, i)
	forgeWrite(d.forgery, i, change(nodes, d.IntN(len(nodes)-1)))
}

type damageKind struct {
	name string
	// redone says that checksums, hashes and signature are made to match.
	redone bool
	do     func(d damager)
}

var damageKinds = []damageKind{
	{"a bit flipped", false, func(d damager) { d.flip(d.files[d.anyName()].Data) }},
	{"a bit of the manifest or signature flipped", false, func(d damager) { d.flip(d.files[d.names()[d.IntN(2)]].Data) }},
	{"a file cut short", false, func(d damager) { f := d.files[d.anyName()]; f.Data = f.Data[:d.IntN(len(f.Data))] }},
	{"a file made longer", false, func(d damager) { f := d.files[d.anyName()]; f.Data = append(f.Data, make([]byte, 1+d.IntN(99))...) }},
	{"a file missing", false, func(d damager) { delete(d.files, d.anyName()) }},
	{"files swapped", false, func(d damager) { d.swap(d.anyName(), d.anyName()) }},
	{"a file of another release", false, func(d damager) { name := d.anyName(); d.files[name] = d.sibling.files[name] }},

	{"a stored bit flipped", true, func(d damager) { d.flip(d.files[d.anyPath()].Data) }},
	{"a footer's bit flipped", true, func(d damager) {
		i := d.anyFile()
		data := d.plain(i)
		d.flip(data[len(data)-8-int(binary.LittleEndian.Uint32(data[len(data)-8:])):])
		d.setPlain(i, data)
	}},
	{"a file cut short", true, func(d damager) { i := d.anyFile(); data := d.plain(i); d.setPlain(i, data[:d.IntN(len(data))]) }},
	{"files swapped", true, func(d damager) { d.swap(d.anyPath(), d.anyPath()) }},
	{"a bit of an event page flipped", true, func(d damager) { d.flipInPage(d.Rand, d.eventFile(), d.IntN(3)) }},
	{"a bit of a node page flipped", true, func(d damager) { d.flipInPage(d.Rand, d.nodeFile(), 1+d.IntN(5)) }},
	{"rows of two files swapped", true, func(d damager) {
		i, j := d.eventFile(), d.eventFile()
		a, b := forgeRead[release.Row](d.forgery, i), forgeRead[release.Row](d.forgery, j)
		forgeWrite(d.forgery, i, b)
		forgeWrite(d.forgery, j, a)
	}},
	{"rows of another release", true, func(d damager) { i := d.eventFile(); forgeWrite(d.forgery, i, forgeRead[release.Row](d.sibling, i)) }},
	{"nodes of another release", true, func(d damager) { i := d.nodeFile(); forgeWrite(d.forgery, i, forgeRead[forgedNode](d.sibling, i)) }},
	{"a row's end changed", true, func(d damager) {
		d.rows(true, func(rows []release.Row, at int) []release.Row { rows[at].V = d.supernode(); return rows })
	}},
	{"a row's time changed", true, func(d damager) {
		d.rows(true, func(rows []release.Row, at int) []release.Row { rows[at].T += d.Int64N(7) - 3; return rows })
	}},
	{"a row dropped", true, func(d damager) {
		d.rows(true, func(rows []release.Row, at int) []release.Row { return slices.Delete(rows, at, at+1) })
	}},
	{"the last rows dropped", true, func(d damager) {
		d.rows(true, func(rows []release.Row, at int) []release.Row { return rows[:at] })
	}},
	{"a row added", true, func(d damager) {
		d.rows(true, func(rows []release.Row, at int) []release.Row {
			return append(rows, release.Row{U: d.supernode(), V: d.supernode(), T: rows[at].T})
		})
	}},
	{"rows reordered", true, func(d damager) {
		d.rows(false, func(rows []release.Row, at int) []release.Row {
			other := d.IntN(len(rows))
			rows[at], rows[other] = rows[other], rows[at]
			return rows
		})
	}},
	{"a node moved", true, func(d damager) {
		d.nodes(func(nodes []forgedNode, at int) []forgedNode {
			n := &nodes[at]
			*[]*int32{&n.H0, &n.H1, &n.H2, &n.H3, &n.H4}[d.IntN(5)] = d.supernode() - d.Int32N(2)
			return nodes
		})
	}},
	{"nodes repeated or reordered", true, func(d damager) {
		d.nodes(func(nodes []forgedNode, at int) []forgedNode {
			return slices.Insert(nodes, d.IntN(len(nodes)), nodes[at])
		})
	}},
	{"a count in the manifest changed", true, func(d damager) {
		m, by := &d.manifest, d.IntN(9)-4
		if i := d.IntN(4); i < 3 {
			*[]*int{&m.Hashes, &m.Supernodes, &m.Nodes}[i] += by
		} else {
			m.Files[d.anyFile()].Rows += int64(by)
		}
	}},
}

var damageFusions = []consumer.Fusion{consumer.Joint, consumer.Intersect}

func TestDamagedReleasesAreRefusedOrUnchanged(t *testing.T) {
	seeds := 250 // for each of four kinds of release
	if testing.Short() {
		seeds = len(damageKinds)
	}
	for number, kind := range forgeKinds {
		t.Run(kind, func(t *testing.T) {
			base, sibling := forgeBase(t, kind)
			// Were the forger's own files refused, so would every damage be.
			copied := base.clone()
			forgeWrite(copied, 0, forgeRead[forgedNode](base, 0))
			forgeWrite(copied, 1, forgeRead[release.Row](base, 1))
			copied.redo()
			want := map[consumer.Fusion]string{}
			for _, fusion := range damageFusions {
				if want[fusion] = surely(base.answer(t, fusion, &base.owner)); surely(copied.answer(t, fusion, nil)) != want[fusion] {
					t.Fatal("a faithful copy gives another answer")
				}
			}
			refused := 0
			for seed := range seeds {
				damage, d := damageKinds[seed%len(damageKinds)], damager{base.clone(), rand.New(rand.NewPCG(uint64(number), uint64(seed))), sibling}
				if damage.do(d); damage.redone {
					d.redo()
					if _, err := d.open(&base.owner); err == nil {
						t.Errorf("seed %d passes for the owner's", seed)
					}
				}
				verdict := d.verify(t)
				if verdict != nil {
					refused++
				}
				for _, fusion := range damageFusions {
					if got, err := d.answer(t, fusion, nil); (err == nil) != (verdict == nil) || err == nil && got != want[fusion] {
						t.Errorf("seed %d, %s: %s gives another answer, or %v where verify gives %v", seed, damage.name, fusion, err, verdict)
					}
				}
			}
			if t.Logf("%d of %d refused, the rest unchanged", refused, seeds); refused < seeds*2/3 {
				t.Error("too many damages are harmless to show anything")
			}
		})
	}
}

// These are valid releases, only not the owner's.
func TestOnlyTheSignerTellsAValidForgery(t *testing.T) {
	for name, c := range map[string]struct {
		kind  string
		forge func(f *forgery)
	}{
		"times called exact": {"ticked", func(f *forgery) { f.manifest.ExactTimes = true }},
		"the last part dropped": {"appended", func(f *forgery) {
			f.manifest.Nodes -= int(f.manifest.Files[12].Rows)
			f.manifest.Files = f.manifest.Files[:12]
		}},
		"noise claimed": {"plain", func(f *forgery) {
			f.manifest.Sealed, f.manifest.Protection = nil, release.Protection{
				Level: release.DifferentialPrivacy, Mechanism: "select", Unit: "one event", Epsilon: 1, Delta: new(0.0), From: new(formats.Time), To: new(formats.Time),
			}
		}},
		"a node renamed": {"encrypted", func(f *forgery) {
			nodes := forgeRead[forgedNode](f, 0)
			nodes[0].Pseudonym = release.Pseudonym(0).String()
			forgeWrite(f, 0, nodes)
		}},
		"a node added": {"plain", func(f *forgery) {
			forgeWrite(f, 0, append(forgeRead[forgedNode](f, 0), forgedNode{Pseudonym: "pffffffffffffffff"}))
		}},
		"all files cut alike": {"plain", func(f *forgery) {
			for i := 1; i <= 5; i++ {
				forgeWrite(f, i, slices.DeleteFunc(forgeRead[release.Row](f, i), func(row release.Row) bool { return row.T > 50 }))
			}
		}},
		"directed flipped, and all files made alike": {"plain", func(f *forgery) {
			nodes, rows := forgeRead[forgedNode](f, 0), forgeRead[release.Row](f, 1)
			for i, n := range nodes {
				nodes[i] = forgedNode{n.Pseudonym, n.H0, n.H0, n.H0, n.H0, n.H0}
			}
			forgeWrite(f, 0, nodes)
			for i := 1; i <= 5; i++ {
				forgeWrite(f, i, rows)
			}
			f.manifest.Directed = true
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f, _ := forgeBase(t, c.kind)
			truth := surely(f.answer(t, consumer.Joint, &f.owner))
			c.forge(f)
			f.redo()
			if got, err := f.answer(t, consumer.Joint, nil); err != nil || got == truth {
				t.Errorf("this is no valid and different release: %v", err)
			}
			if _, err := f.open(&f.owner); err == nil || !strings.Contains(err.Error(), "another key") {
				t.Errorf("with the signer: %v", err)
			}
		})
	}
}
