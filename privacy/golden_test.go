package privacy

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"
)

// goldenOfVersion returns the path and the content of the example of one format version.
func goldenOfVersion(t testing.TB, kind string, version int) (string, []byte) {
	t.Helper()
	path := fmt.Sprintf("testdata/v%d.%s", version, kind)
	data, err := os.ReadFile(path)
	var head struct{ Version int }
	if err != nil || json.Unmarshal(data, &head) != nil || head.Version != version {
		t.Fatalf("no golden %s has version %d: add one as %s", kind, version, path)
	}
	return path, data
}

func TestEveryLedgerVersionHasAGoldenExample(t *testing.T) {
	for version := 1; version <= ledgerVersion; version++ {
		if path, _ := goldenOfVersion(t, "ledger", version); len(mustRead(t, path).Entries) == 0 {
			t.Errorf("%s has no entries", path)
		}
	}
}

func TestEveryAnchorVersionHasAGoldenExample(t *testing.T) {
	for version := 1; version <= anchorVersion; version++ {
		path, data := goldenOfVersion(t, "anchor", version)
		a := newAccount(t)
		wantError(t, os.WriteFile(a.KeyFile+".anchor", data, 0o600), nil)
		if k, err := a.readAnchor(); err != nil || k.Releases == 0 {
			t.Errorf("%s remembers %d releases: %v", path, k.Releases, err)
		}
	}
}
