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
