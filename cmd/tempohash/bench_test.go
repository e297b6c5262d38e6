//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A lab is a folder with the programs and inputs of the benchmarks. Inputs are made
// when first needed. TEMPOHASH_BENCH names a folder in which to keep them.
type lab struct{ dir, shared string }

// recipes make the inputs, in the lab's folder.
var recipes = map[string]string{
	"baseline":           `cc -O3 -march=native -o baseline "$SHARED/baseline/matrix.c"`,
	"superuser.txt":      `go run "$SHARED/baseline/workload.go" 194085 1443339 > superuser.txt`,
	"million.txt":        `go run "$SHARED/baseline/workload.go" 1000000 10000000 > million.txt`,
	"tenth.txt":          `go run "$SHARED/baseline/workload.go" 100000 1000000 > tenth.txt`,
	"turnover.csv":       `./tempohash generate --model turnover --nodes 2e6 --events 2e7 -o turnover.csv`,
	"turnover-tenth.csv": `./tempohash generate --model turnover --nodes 2e5 --events 2e6 -o turnover-tenth.csv`,
	"huge.parquet":       `./tempohash generate --model turnover --nodes 1e7 --events 1e8 -o huge.parquet`,
	"hubless.csv":        `./tempohash generate --model poisson --nodes 2e6 --events 8e6 -o hubless.csv`,
	"hubless-tenth.csv":  `./tempohash generate --model poisson --nodes 2e5 --events 8e5 -o hubless-tenth.csv`,
	"daily.txt":          `awk '{print $1, $2, int($3/520)}' superuser.txt > daily.txt`,
	"mathoverflow.txt":   `gzip -dc "$SHARED/data/sx-mathoverflow.txt.gz" > mathoverflow.txt`,
	// The baseline needs time order, and takes a row for every number up to the largest ID.
	"sorted.txt":      `sort -s -n -k3 mathoverflow.txt | awk '{for (i = 1; i < 3; i++) {if (!($i in id)) id[$i] = n++; $i = id[$i]} print}' > sorted.txt`,
	"askubuntu.txt":   `gzip -dc "$SHARED/data/sx-askubuntu-a2q.txt.gz" > askubuntu.txt`,
	"poisson.parquet": `./tempohash generate --nodes 1e4 --events 1e8 -o poisson.parquet`,
	// A step that is prime to the modulus visits the times in a scrambled order.
	"unsorted.txt": `go run "$SHARED/baseline/workload.go" 1000000 100000000 | split -l 1000 -a 5 -d - piece. && ` +
		`awk 'BEGIN {for (i = 0; i < 100000; i++) printf "piece.%05d\n", i*7919%100000}' | xargs sh -c 'cat "$@" && rm "$@"' - > unsorted.txt`,
	"turnover":     `./tempohash publish turnover.csv --key key -o turnover`,
	"noise-key":    `./tempohash keygen -o noise-key`,
	"key":          `./tempohash keygen -o key`,
	"mathoverflow": `./tempohash publish mathoverflow.txt --key key -o mathoverflow`,
	"superuser":    `./tempohash publish superuser.txt --key key -o superuser`,
}

func newLab(b *testing.B) *lab {
	l := &lab{dir: os.Getenv("TEMPOHASH_BENCH")}
	var err error
	if l.shared, err = filepath.Abs(filepath.Dir(realData(b))); err != nil {
		b.Fatal(err)
	}
	if l.dir == "" {
		l.dir = b.TempDir()
	}
	if out, err := exec.CommandContext(b.Context(), "go", "build", "-o", filepath.Join(l.dir, "tempohash"), ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return l
}

func (l *lab) need(b *testing.B, inputs string) {
	for name := range strings.FieldsSeq(inputs) {
		if _, err := os.Stat(filepath.Join(l.dir, name)); err != nil {
			l.run(b, "sh", "-c", recipes[name])
		}
	}
}

// run returns the wall time in seconds and the peak resident memory in MB.
func (l *lab) run(b *testing.B, program string, args ...string) (seconds, megabytes float64) {
	var stderr strings.Builder
	cmd := exec.CommandContext(b.Context(), program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = l.dir, append(os.Environ(), "SHARED="+l.shared), &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

// compare runs two commands in turn, once for each iteration, and reports medians.
// A command that publishes must write to out.
func (l *lab) compare(b *testing.B, inputs, ours, other string) {
	l.need(b, inputs)
	var seconds, megabytes [2][]float64
	for b.Loop() {
		for i, line := range []string{ours, other} {
			words := strings.Fields(line)
			if slices.Contains(words, "publish") {
				l.run(b, "rm", "-rf", "out")
			}
			s, mb := l.run(b, words[0], words[1:]...)
			seconds[i], megabytes[i] = append(seconds[i], s), append(megabytes[i], mb)
		}
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(seconds[0]), "s")
	b.ReportMetric(median(megabytes[0]), "MB")
	b.ReportMetric(median(seconds[1]), "other-s")
	b.ReportMetric(median(megabytes[1]), "other-MB")
	b.ReportMetric(median(seconds[0])/median(seconds[1]), "time/other")
}

const (
	reachSuperuser      = "./tempohash reach superuser.txt"
	publishMillion      = "./tempohash publish million.txt --key key -o out"
	publishNoise        = "./tempohash publish million.txt --key noise-key -o out --epsilon 1 --from 0 --to 10000000"
	reachTurnover       = "./tempohash reach turnover.csv"
	publishMathOverflow = "./tempohash publish mathoverflow.txt --key key -o out"
)

// BenchmarkProcess measures the rows of docs/performance.md, whole processes from
// file to answer. Run it with -benchtime 5x.
func BenchmarkProcess(b *testing.B) {
	l := newLab(b)
	for _, row := range []struct{ name, inputs, ours, other string }{
		{"superuser-vs-baseline", "baseline superuser.txt", reachSuperuser, "./baseline superuser.txt"},
		{"mathoverflow-vs-baseline", "baseline mathoverflow.txt sorted.txt", "./tempohash reach mathoverflow.txt", "./baseline sorted.txt"},
		{"askubuntu-vs-superuser", "askubuntu.txt superuser.txt", "./tempohash reach askubuntu.txt", reachSuperuser},
		{"million-vs-superuser", "million.txt superuser.txt", "./tempohash reach million.txt", reachSuperuser},
		{"poisson-vs-reading", "poisson.parquet", "./tempohash reach poisson.parquet", "scan-only poisson.parquet"},
		{"publish-vs-gzip", "million.txt key", publishMillion, "gzip -1 -c million.txt"},
		{"publish-vs-tenth", "million.txt tenth.txt key", publishMillion, "./tempohash publish tenth.txt --key key -o out"},
		{"noise-vs-none", "million.txt key noise-key", publishNoise, publishMillion},
		{"noise-in-1GB-vs-none", "million.txt key noise-key", publishNoise + " --memory 1GB", publishMillion},
		{"person-vs-none", "million.txt key noise-key", publishNoise + " --protect person", publishMillion},
		{"minimal-vs-publish", "mathoverflow.txt key", publishMathOverflow + " --minimal", publishMathOverflow},
		{"joint-vs-reach", "superuser.txt key superuser", "./tempohash analyze superuser", reachSuperuser},
		{"intersect-vs-reach", "superuser.txt key superuser", "./tempohash analyze superuser --fusion intersect", reachSuperuser},
		{"audit-vs-analyze", "mathoverflow.txt key mathoverflow", "./tempohash audit mathoverflow --events mathoverflow.txt --key key", "./tempohash analyze mathoverflow"},
		{"directed-vs-undirected", "superuser.txt", reachSuperuser + " --directed", reachSuperuser},
		{"daily-vs-distinct", "superuser.txt daily.txt", "./tempohash reach daily.txt", reachSuperuser},
		{"chained-vs-distinct", "superuser.txt daily.txt", "./tempohash reach daily.txt --ties chain", reachSuperuser},
		{"waiting-vs-not", "superuser.txt", reachSuperuser + " --max-wait 10000", reachSuperuser},
		{"short-waiting-vs-not", "superuser.txt", reachSuperuser + " --max-wait 100", reachSuperuser},
		{"turnover-vs-tenth", "turnover.csv turnover-tenth.csv", reachTurnover, "./tempohash reach turnover-tenth.csv"},
		{"turnover-in-1GB-vs-tenth", "turnover.csv turnover-tenth.csv", reachTurnover + " --memory 1GB", "./tempohash reach turnover-tenth.csv"},
		{"turnover-analyze-vs-reach", "turnover.csv key turnover", "./tempohash analyze turnover", reachTurnover},
		{"turnover-shard-vs-whole", "turnover.csv", reachTurnover + " --shard 1/4 -o part", reachTurnover},
		{"hubless-vs-tenth", "hubless.csv hubless-tenth.csv", "./tempohash reach hubless.csv", "./tempohash reach hubless-tenth.csv"},
		{"turnover-one-core-vs-two", "turnover.csv", reachTurnover + " --threads 1", reachTurnover + " --threads 2"},
		{"curve-vs-reach", "mathoverflow.txt", "./tempohash reach mathoverflow.txt --curve curve.csv", "./tempohash reach mathoverflow.txt"},
		{"transmission-vs-reach", "mathoverflow.txt", "./tempohash reach mathoverflow.txt --transmission 0.1", "./tempohash reach mathoverflow.txt"},
		{"one-core-vs-two", "superuser.txt", reachSuperuser + " --threads 1", reachSuperuser + " --threads 2"},
		{"million-one-core-vs-two", "million.txt", "./tempohash reach million.txt --threads 1", "./tempohash reach million.txt --threads 2"},
	} {
		b.Run(row.name, func(b *testing.B) { l.compare(b, row.inputs, row.ours, row.other) })
	}
}

// BenchmarkBudget publishes 10⁸ unsorted events within 1 GB, and as the other
// command analyses that release. It needs 20 GB of disk. Run it with -benchtime 1x.
func BenchmarkBudget(b *testing.B) {
	newLab(b).compare(b, "unsorted.txt key",
		"./tempohash publish unsorted.txt --source 1 --target 2 --time 3 --key key -o out --memory 1GB", "./tempohash analyze out --memory 1GB")
}

// BenchmarkHuge runs turnover with 10⁷ nodes and 10⁸ events. Run it with -benchtime 1x.
func BenchmarkHuge(b *testing.B) {
	newLab(b).compare(b, "huge.parquet turnover.csv", "./tempohash reach huge.parquet", reachTurnover)
}
