package consumer_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// The last contact comes too late for d to reach a or b.
func ExampleReach() {
	ctx, text := context.Background(), "source,target,time\na,b,1\nb,c,2\nc,d,3\n"
	network, err := formats.Read(ctx, []string{"-"}, formats.ReadOptions{Stdin: strings.NewReader(text)})
	if err != nil {
		log.Fatal(err)
	}
	result, err := consumer.Reach(ctx, network, consumer.ReachOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for u, id := range result.Nodes {
		fmt.Println(id, result.Sizes[u])
	}
	// Output:
	// a 4
	// b 4
	// c 3
	// d 2
}

// A researcher needs the release's folder and nothing else.
func ExampleAnalyze() {
	r, err := release.Open("testdata/example", release.OpenOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := consumer.Analyze(context.Background(), r, consumer.AnalyzeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	sizes := consumer.NewDistribution(result.Sizes)
	fmt.Printf("%s: %d nodes, mean size %.2f\n", r.Manifest.Protection.Level, sizes.Nodes(), sizes.Mean())
	for _, u := range result.Top(1) {
		fmt.Println("the largest is between", result.Lower[u], "and", result.Upper[u])
	}
	// Output:
	// pseudonymised: 4 nodes, mean size 3.25
	// the largest is between 4 and 4
}
