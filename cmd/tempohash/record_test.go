package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tempohash/tempohash/cmd/internal/record"
)

// Scripts are written against the commands, their flags and their JSON, so none of
// those names may disappear.
const recordFolder = "testdata/record/"

func TestRecordOfFlags(t *testing.T) {
	var names []string
	var add func(*cobra.Command)
	add = func(cmd *cobra.Command) {
		cmd.InitDefaultHelpFlag()
		cmd.InitDefaultVersionFlag()
		names = append(names, cmd.CommandPath())
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			flags.VisitAll(func(flag *pflag.Flag) {
				if names = append(names, cmd.CommandPath()+" --"+flag.Name); flag.Shorthand != "" {
					names = append(names, cmd.CommandPath()+" -"+flag.Shorthand)
				}
			})
		}
		for _, sub := range cmd.Commands() {
			add(sub)
		}
	}
	add(new(app).rootCommand(func(context.Context, string) error { return nil }))
	record.Check(t, recordFolder+"flags.txt", names)
}

// A name in this record is a command or a kind of stored file, and the path of a field.
// A field that no run is sure to show stands as "source FOLDER FIELD", by its struct tag.
func TestRecordOfJSON(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it runs every command, which takes too long for -short")
	}
	dir := t.TempDir()
	names := slices.Concat(printedFields(t, dir), storedFields(t, dir))
	// Noise decides whether the owner's check finds a question unanswerable.
	byChance := regexp.MustCompile(`^publish private_accuracy.*\.unanswerable$`)
	names = slices.DeleteFunc(names, byChance.MatchString)

	shown := map[string]bool{}
	for _, name := range names {
		shown[name[strings.LastIndexAny(name, " .")+1:]] = true
	}
	for _, tag := range taggedFields(t) {
		if folder, field := tag[0], tag[1]; !shown[field] || folder == "publisher" && field == "unanswerable" {
			names = append(names, "source "+folder+" "+field)
		}
	}
	record.Check(t, recordFolder+"json.txt", names)
}

// printedFields runs the lines of runs.txt in dir.
func printedFields(t *testing.T, dir string) (names []string) {
	runs, err := os.ReadFile(recordFolder + "runs.txt")
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, "golden"), os.DirFS("../../publisher/testdata/golden"))
	}
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, "cluttered"), os.DirFS(filepath.Join(dir, "golden", "plain")))
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "cluttered", "notes.txt"), []byte("notes"), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(runs)) {
		line, mustFail := strings.CutPrefix(line, "!")
		args := strings.Fields(line)
		if len(args) == 0 || args[0] == "#" {
			continue
		}
		var stderr bytes.Buffer
		run := exec.CommandContext(t.Context(), "tempohash", append(args, "--json")...) // TestMain has put it on the PATH
		run.Dir, run.Stderr = dir, &stderr
		stdout, err := run.Output()
		if (err != nil) != mustFail {
			t.Fatalf("%s: %v\n%s", run, err, &stderr)
		}
		name := args[0]
		if name == "audit" && args[1] == "dp" {
			name = "audit dp"
		}
		names = append(names, fieldsOf(t, name, stdout)...)
	}
	return names
}

// storedFields reads what the runs have left in dir, other than the golden examples.
func storedFields(t *testing.T, dir string) (names []string) {
	for kind, pattern := range map[string]string{"manifest": "*.release/manifest.json", "ledger": "*.ledger", "anchor": "*.anchor", "state": "*.state", "part": "*.part"} {
		files, _ := fs.Glob(os.DirFS(dir), pattern)
		for _, file := range files {
			data, err := os.ReadFile(filepath.Join(dir, file))
			if err != nil {
				t.Fatal(err)
			}
			if kind == "state" || kind == "part" { // their JSON is the second line
				data = bytes.SplitN(data, []byte("\n"), 3)[1]
			}
			for _, name := range fieldsOf(t, "file "+kind, data) {
				// A part holds a manifest, written afresh. That of a golden release owes nothing to chance.
				names = append(names, strings.Replace(name, "file part release.", "file manifest ", 1))
			}
		}
	}
	return names
}

// fieldsOf returns the path of every field of a JSON object, each after what.
func fieldsOf(t *testing.T, what string, object []byte) (names []string) {
	var walk func(at string, value any)
	walk = func(at string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, inner := range value {
				field := strings.TrimPrefix(at+"."+key, ".")
				names = append(names, what+" "+field)
				walk(field, inner)
			}
		case []any:
			for _, item := range value {
				walk(at+"[]", item)
			}
		}
	}
	var value any
	if err := json.Unmarshal(object, &value); err != nil {
		t.Fatalf("%s: %v", what, err)
	}
	walk("", value)
	return names
}

// taggedFields returns the top folder and the name of each JSON struct tag in the program.
func taggedFields(t *testing.T) (tags [][2]string) {
	tree, tag := os.DirFS("../.."), regexp.MustCompile("`json:\"(\\w+)")
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(tree, name)
		folder, _, _ := strings.Cut(name, "/")
		for _, match := range tag.FindAllSubmatch(source, -1) {
			tags = append(tags, [2]string{folder, string(match[1])})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return tags
}
