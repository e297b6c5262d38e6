package input

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// A table format keeps the files of old versions beside those of the present one,
// and may erase rows by notes in other files. Reading its folder would bring back
// people who were erased, so it is refused.
type tableFormat struct {
	name   string
	marker *regexp.Regexp // of a path that only such a table has
}

var tableFormats = sync.OnceValue(func() (all []tableFormat) {
	for _, format := range [][2]string{
		{"a Delta table", `_delta_log(/|$)`},
		{"a Hudi table", `\.hoodie(/|$|_partition_metadata)`},
		{"an Iceberg table", `metadata/((v\d+|\d+-[^/]+)(\.gz)?\.metadata\.json(\.gz)?|version-hint\.text|snap-\d[^/]*\.avro)$`},
		{"a Paimon table", `snapshot/snapshot-\d+$`},
		{"a Lance table", `_versions/\d+\.manifest$`},
		{"a DuckLake table", `ducklake-[0-9a-f-]{36}(-delete)?\.parquet$`},
		{"a transactional Hive table", `((delete_)?delta_\d{7,}_\d{7,}[^/]*/bucket_\d+|_orc_acid_version$)`},
	} {
		all = append(all, tableFormat{format[0], regexp.MustCompile(`(^|/)` + format[1])})
	}
	return all
})

// tableOf returns the kind of table that a path marks, or nothing.
func tableOf(path string) string {
	path = strings.ReplaceAll(path, `\`, "/")
	for _, format := range tableFormats() {
		if format.marker.MatchString(path) {
			return format.name
		}
	}
	return ""
}

const tableRemedy = "whose old files still hold the rows that were erased or changed: export its present rows to Parquet or CSV with the engine that keeps it"

// checkMarker refuses the folder or archive with a name if a path in it marks a table.
func checkMarker(name, path string) error {
	if kind := tableOf(path); kind != "" {
		return fmt.Errorf("%s holds %s, %s", printable(name), kind, tableRemedy)
	}
	return nil
}

// tableDepth is how far below its table a file may lie, in partitions and buckets.
const tableDepth = 8

// checkTables finds Parquet files that were reached without passing their table's
// log, by naming a partition or by a shell's pattern. One file alone is what the user
// asked for, and draws a warning.
func (w *Walker) checkTables(sources []source) error {
	kinds, named := map[string]string{}, ""
	for _, s := range sources {
		if s.pipe || !strings.EqualFold(filepath.Ext(s.path), ".parquet") {
			continue
		}
		kind := tableAbove(s.path, kinds)
		if kind == "" {
			continue
		}
		text := fmt.Sprintf("%s is part of %s, %s", printable(s.path), kind, tableRemedy)
		if s.member || named != "" {
			return errors.New(text)
		}
		named = text
	}
	if named != "" {
		w.warn("table-part", named)
	}
	return nil
}

// tableAbove returns the kind of table that a file lies in. kinds remembers folders.
func tableAbove(file string, kinds map[string]string) string {
	folder, err := filepath.EvalSymlinks(filepath.Dir(file))
	if err == nil {
		folder, err = filepath.Abs(folder)
	}
	for up := 0; up < tableDepth && err == nil; up, folder = up+1, filepath.Dir(folder) {
		kind, known := kinds[folder]
		if !known {
			kind = tableAt(folder)
			kinds[folder] = kind
		}
		if kind != "" {
			return kind
		}
	}
	return ""
}

func tableAt(folder string) string {
	for _, log := range []string{"_delta_log", ".hoodie", "metadata", "snapshot"} {
		entries, _ := os.ReadDir(filepath.Join(folder, log)) // mostly there is none
		for _, entry := range entries {
			if kind := tableOf(log + "/" + entry.Name()); kind != "" {
				return kind
			}
		}
	}
	return ""
}
