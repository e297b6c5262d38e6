// Package budget says how much memory a method may take, and refuses more.
package budget

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// unasked is the most that a method takes unless the user has named a limit.
const unasked = 8 << 30

// Of returns the bytes that a method's own tables may take. Half of a limit is
// left to the events, the IDs and the garbage collector.
func Of(resources formats.Resources) int64 {
	if resources.Memory > 0 {
		return resources.Memory / 2
	}
	return unasked
}

// logsInBudget is how many lists of contacts, ops or labels would fill a limit. Few are held
// at once, and they read well from disk, so most of the limit is left to tables that do not.
const logsInBudget = 16

// Log returns the bytes that each of so many [scratch.Log]s of one kind may keep in memory.
func Log(memory int64, logs int) int64 { return scratch.Share(memory, logsInBudget*logs) }

// Check returns an error if bytes are over the budget. instead is what else the
// user could do.
func Check(resources formats.Resources, bytes int64, instead string) error {
	if bytes <= Of(resources) {
		return nil
	}
	return fmt.Errorf("this method's tables need at least %s: give --memory above twice that, or %s", humanize.Bytes(uint64(bytes)), instead)
}

// Workers returns how many workers fit if each takes some bytes beside those that
// all share, or an error if not even one does.
func Workers(resources formats.Resources, shared, each int64) (int, error) {
	if err := Check(resources, shared+each, "use --method matrix"); err != nil {
		return 0, err
	}
	return int(max(1, min(int64(resources.Workers()), (Of(resources)-shared)/max(1, each)))), nil
}
