package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	module = "github.com/tempohash/tempohash/"
	root   = "../.."
)

// mayImport is closed under import, so what a folder may not import it cannot reach
// either. Above all, the researcher's code never reaches the keys.
var mayImport = map[string][]string{
	"formats":       {},
	"hashing":       {},
	"consumer":      {"formats"},
	"privacy":       {"formats"},
	"privacy/audit": {"formats", "hashing", "consumer", "privacy"},
	"publisher":     {"formats", "hashing", "consumer", "privacy", "privacy/audit"},
	"cmd":           {"formats", "hashing", "consumer", "privacy", "privacy/audit", "publisher"},
}

func folderOf(pkg string) string {
	if strings.HasPrefix(pkg+"/", "privacy/audit/") {
		return "privacy/audit"
	}
	folder, _, _ := strings.Cut(pkg, "/")
	return folder
}

// It reads the sources, so that files for other systems and build tags count too.
func TestImportsFollowTheLayout(t *testing.T) {
	seen := map[string]bool{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		folder := folderOf(path.Dir(name))
		allowed, known := mayImport[folder]
		if seen[folder] = true; !known {
			t.Errorf("%s is outside the layout", name)
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			pkg, ours := strings.CutPrefix(imported, module)
			if imported == "C" || ours && folderOf(pkg) != folder && !slices.Contains(allowed, folderOf(pkg)) {
				t.Errorf("%s may not import %s", name, imported)
			}
			if ours && strings.Contains(pkg, "/testdata/") {
				t.Errorf("%s imports %s, which is for tests alone", name, imported)
			}
		}
		return nil
	})
	if err != nil || !seen["consumer"] {
		t.Fatalf("the sources were not read: %v", err)
	}
}

// What is not a command's flags and calls belongs in a package under internal.
func TestEachFileIsNamedForACommand(t *testing.T) {
	want := []string{"main.go", "root.go"}
	for _, cmd := range ourCommands() {
		want = append(want, strings.Join(strings.Fields(cmd.CommandPath())[1:], "")+".go")
	}
	got, _ := filepath.Glob("*.go")
	got = slices.DeleteFunc(got, func(name string) bool { return strings.HasSuffix(name, "_test.go") })
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("the files are\n%v, but the commands call for\n%v", got, want)
	}
}

// Only two packages know how flags are parsed, and a view only formats what it is given.
func TestPrintingIsApartFromFlags(t *testing.T) {
	const internal = module + "cmd/tempohash/internal/"
	forViews := []string{"evaluate", "releaseview", "report", "show", "timescale"}
	names, _ := filepath.Glob("internal/*/*.go")
	if len(names) == 0 {
		t.Fatal("the sources were not found")
	}
	for _, name := range names {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			pkg, ours := strings.CutPrefix(imported, internal)
			parsesFlags := strings.HasPrefix(imported, "github.com/spf13/") || pkg == "flagset" || pkg == "help"
			if own := file.Name.Name; parsesFlags && own != "flagset" && own != "help" || strings.HasSuffix(own, "view") && ours && !slices.Contains(forViews, pkg) {
				t.Errorf("%s may not import %s", name, imported)
			}
		}
	}
}
