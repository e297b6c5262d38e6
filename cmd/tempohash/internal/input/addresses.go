package input

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

// A release does not record how its IDs were read. One that was made with --split no, or by a
// version that split nothing, has "Ann <ann@example.org>" where ann@example.org is read by default.

// UnsplitIDs reads the events again with --split no, and returns the IDs that only that reading has.
// It returns none for input that cannot be read twice.
func (r Reader) UnsplitIDs(ctx context.Context, paths []string, reading formats.ReadOptions, ids []string) []string {
	once := func(path string) bool {
		info, err := os.Stat(path)
		return path == "-" || err != nil || !info.IsDir() && !info.Mode().IsRegular()
	}
	if reading.Split != "" || slices.ContainsFunc(paths, once) || !slices.ContainsFunc(ids, func(id string) bool { return strings.Contains(id, "@") }) {
		return nil
	}
	reading.Split, reading.Resources = "no", r.Resources
	whole, _ := formats.ReadIDs(ctx, paths, reading) // events that fail to read this way were not published this way
	ids = slices.Sorted(slices.Values(ids))
	return slices.DeleteFunc(whole, func(id string) bool {
		_, found := slices.BinarySearch(ids, id)
		return found
	})
}

// CheckUnsplit stops an append that would give someone in the release a second node. Faults of
// the release itself are left for the append to report.
func CheckUnsplit(ctx context.Context, owner *publisher.Owner, dir string, options publisher.Options, unsplit []string) error {
	if len(unsplit) == 0 {
		return nil
	}
	r, err := release.Open(dir, release.OpenOptions{Identities: options.Identities, Resources: options.Resources})
	if err != nil {
		return nil
	}
	behind, _ := publisher.Resolve(owner, r.Manifest, unsplit)
	nodes, err := r.Nodes(ctx)
	if err == nil && slices.ContainsFunc(nodes.Pseudonyms, func(p release.Pseudonym) bool { return behind[p] != "" }) {
		return errors.New("the release has mail addresses with their display names, or lists of them, as single nodes: " +
			"give --split no to go on so, or publish everything afresh to have one node for each address")
	}
	return nil
}
