package formats

import (
	"bufio"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

// Scan reads events in file order, in one pass, and hands them to visit in
// batches, each of which visit may keep. ids names every node met so far, in
// order of first appearance. Scan returns the final ids.
func Scan(ctx context.Context, paths []string, options ReadOptions, visit func(batch []Event, ids []string) error) ([]string, error) {
	var ids []string
	index := map[string]uint32{}
	node := func(id string) uint32 {
		if _, ok := index[id]; !ok {
			index[id] = uint32(len(ids))
			ids = append(ids, strings.Clone(id))
		}
		return index[id]
	}
	columns := [3]int{0, 1, 2}
	for i, flag := range []string{options.Source, options.Target, options.Time} {
		if position, err := strconv.Atoi(flag); err == nil && position > 0 {
			columns[i] = position - 1
		}
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		var text io.Reader = file
		if strings.HasSuffix(path, ".gz") {
			if text, err = gzip.NewReader(file); err != nil {
				return nil, err
			}
		}
		var batch []Event
		lines := bufio.NewScanner(text)
		for line := 1; lines.Scan(); line++ {
			fields := strings.FieldsFunc(lines.Text(), func(r rune) bool { return r == ' ' || r == '\t' || r == ',' })
			if len(fields) <= max(columns[0], columns[1], columns[2]) {
				return nil, fmt.Errorf("%s, line %d: too few columns", path, line)
			}
			whole, err := strconv.ParseInt(fields[columns[2]], 10, 64)
			t := IntTime(whole)
			if err != nil {
				if t, err = ParseTime(fields[columns[2]]); err != nil {
					return nil, fmt.Errorf("%s, line %d: %w", path, line, err)
				}
			}
			batch = append(batch, Event{node(fields[columns[0]]), node(fields[columns[1]]), t})
		}
		if err := lines.Err(); err != nil {
			return nil, err
		}
		if err := visit(batch, ids); err != nil {
			return nil, err
		}
	}
	return ids, ctx.Err()
}
