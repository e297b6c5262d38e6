package main

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats/testdata/realdata"
)

func TestRealNetworksOfEveryKindGiveThePublishedSizes(t *testing.T) {
	data := realData(t)
	const window = "--directed --from 2005-08-02 --to 2005-10-31"
	for _, c := range []struct {
		expected, file string
		// The flags for reading, for the network and for the question.
		reading, network, question string
		// within is the error through a release, as a share of the sum of sizes.
		within float64
	}{
		{"haggle-cambridge.lasting", "haggle-cambridge.dat.gz", "--source 1 --target 2 --time 3 --end 4", "", "", 0.01},
		{"nus-sessions.lasting", "nus-sessions.txt.gz", "--source 1 --target 2 --time 3 --end 4", "", "", 0.01},
		{"kuopio-transit.travel", "kuopio-transit.csv.gz", "--source 1 --target 2 --time 3 --arrival 4", "--directed", "--ties chain", 0.01},
		{"cattle-transfers.chain-out", "cattle-transfers.csv.gz", "", window, "--ties chain", 0},
		{"cattle-transfers.chain-in", "cattle-transfers.csv.gz", "", window, "--ties chain --in", 0},
	} {
		t.Run(c.expected, func(t *testing.T) {
			packed, err := os.ReadFile(realdata.Path(t, "expected", c.expected+".csv.gz"))
			if err != nil {
				t.Fatal(err)
			}
			text, err := gzip.NewReader(bytes.NewReader(packed))
			if err != nil {
				t.Fatal(err)
			}
			want, file := sizesIn(t, csv.NewReader(text)), filepath.Join(data, c.file)
			run := func(stdin, flags string, args ...string) string {
				return command(t, stdin, slices.Concat(args, strings.Fields(flags))...)
			}
			errorOf := func(table string) float64 {
				got, off, sum := sizesIn(t, csv.NewReader(strings.NewReader(table))), 0.0, 0.0
				for id, size := range want { // a node without an event in the window reaches only itself
					off, sum = off+math.Abs(float64(max(1, got[id])-size)), sum+float64(size)
				}
				return off / sum
			}
			if off := errorOf(run("", c.reading+" "+c.network+" "+c.question, "reach", file, "--sizes", "-")); off != 0 {
				t.Errorf("reach is off by %g%%", 100*off)
			}
			key, dir := filepath.Join(t.TempDir(), "key"), filepath.Join(t.TempDir(), "release")
			run("", "", "keygen", "-o", key)
			run("", c.reading+" "+c.network, "publish", file, "--key", key, "-o", dir)
			table := run("", c.question, "analyze", dir, "--sizes", "-")
			off := errorOf(run(table, c.reading, "resolve", "-", "--release", dir, "--key", key, "--events", file))
			if t.Logf("through a release, the sizes are off by %g%%", 100*off); off > c.within {
				t.Fail()
			}
		})
	}
}
