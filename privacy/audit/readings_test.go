package audit

import (
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/distinguish"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/synthetic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// units has, by the type that their statistics have, whether a person is protected.
var units = map[string]bool{"Statistic": false, "Tally": true}

// library returns the names of the statistics of one type, from their source.
func library(t *testing.T, kind string) (names []string) {
	t.Helper()
	paths, _ := filepath.Glob("../internal/statistic/*.go")
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, declaration := range file.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && f.Name.IsExported() && f.Type.Results != nil {
				if result, ok := f.Type.Results.List[0].Type.(*ast.Ident); ok && result.Name == kind {
					names = append(names, strings.ToLower(f.Name.Name))
				}
			}
		}
	}
	if names == nil {
		t.Fatalf("no %s was found", kind)
	}
	return names
}

// spending claims ε = 1, and runs the real mechanism at some ε.
func spending(epsilon float64, person bool, sampler noise.Sampler) distinguish.Target {
	run := synthetic.Run
	if person {
		run = synthetic.RunPerson
	}
	return distinguish.Target{Epsilon: 1, Runs: defaultRuns, Mechanism: func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error) {
		out, err := run(ctx, raw, w, epsilon, sampler, formats.Resources{})
		return out.Network, err
	}}
}

func seeded() noise.Sampler { return noise.New(rand.NewPCG(1, 2)) }

func probe(t *testing.T, probes []distinguish.Probe, name string) distinguish.Probe {
	t.Helper()
	i := slices.IndexFunc(probes, func(p distinguish.Probe) bool { return p.Statistic == name })
	if i < 0 {
		t.Fatalf("the audit does not reach %s: give it neighbours, and a crowd on which it is read", name)
	}
	return probes[i]
}

// A halved is a sampler that makes a mechanism spend twice what its meter says.
type halved struct{ noise.Sampler }

func (h halved) Laplace(rate noise.Rate) int64 { return h.Sampler.Laplace(2 * rate) }

func TestTwiceTheClaimIsCaught(t *testing.T) {
	for name, c := range map[string]struct {
		epsilon          float64
		sampler          noise.Sampler
		person, directed bool
	}{
		"ε, for a pair":                 {2, seeded(), false, false},
		"the rate, for a directed pair": {1, halved{seeded()}, false, true},
		"ε, for a person":               {2, seeded(), true, false},
	} {
		target := spending(c.epsilon, c.person, c.sampler)
		target.Directed = c.directed
		probes, err := target.AttackTogether(t.Context(), c.person)
		if err != nil || probes[0].Epsilon <= 1.1 || probes[0].Epsilon > 2 {
			t.Errorf("twice %s: %+v, %v", name, probes, err)
		}
		t.Log(name, probes)
	}
}

func TestEveryStatisticHasWorstNeighbours(t *testing.T) {
	for kind, person := range units {
		probes, err := spending(1, person, seeded()).AttackEach(t.Context(), person)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range library(t, kind) {
			if p := probe(t, probes, name); p.Reach < 0.9 || p.Reach > 1+distinguish.Rounding || p.Epsilon > 1 {
				t.Errorf("%+v", p)
			}
		}
	}
}

// Each statistic is attacked by its own values alone, so each catch here stands by itself.
func TestMissingNoiseOnAnyStatisticIsCaught(t *testing.T) {
	for kind, person := range units {
		names := library(t, kind)
		for half := range 2 {
			broken := func(name string) bool { return slices.Index(names, name)%2 == half }
			target := spending(1, person, seeded())
			target.Tamper = func(q statistic.Question) statistic.Question {
				ask := q.Ask
				q.Ask = func(s *statistic.Subject) []statistic.Answer {
					answers := ask(s)
					for i, part := range q.Parts {
						if broken(part.Name) {
							answers[i].Values = part.Exact(s)
						}
					}
					return answers
				}
				return q
			}
			probes, err := target.AttackEach(t.Context(), person)
			if err != nil {
				t.Fatal(err)
			}
			for _, name := range names {
				if p := probe(t, probes, name); p.Epsilon > 1 != broken(name) {
					t.Errorf("without noise: %v, but %+v", broken(name), p)
				}
			}
		}
	}
}

func TestABoundThatIsTooLowIsCaught(t *testing.T) {
	target := spending(1, false, seeded())
	target.Runs, target.Resources.Threads = 200, 1
	target.Tamper = func(q statistic.Question) statistic.Question {
		if q.Parts[0].Name == "cycles" {
			q.Parts[0].Bound *= 0.9
		}
		return q
	}
	if r, err := attackClaim(t.Context(), privacy.Guarantee{Mechanism: privacy.Synthetic, Epsilon: 1}, target); err != nil || !r.Violated {
		t.Errorf("%+v, %v", r, err)
	}
}
