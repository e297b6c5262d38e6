package release

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMarginsNeedVersion2AndMustBeSound(t *testing.T) {
	const margins = `"margins": {"level": 0.9, "nodes_low": 0, "nodes_high": 5, "misfit": 0.1, "unlimited": {"low": 0.5, "high": 2},
		"waits": [{"ticks": 2, "low": 0.25, "high": 4}, {"ticks": 4, "low": 0.75, "high": 3}]}, `
	const private = `"level": "differential-privacy", "mechanism": "synthetic", "unit": "a pair", "epsilon": 1, "delta": 0, "from": "0", "to": "9"`
	valid := strings.NewReplacer(`"version": 1`, `"version": 2`, `"encrypted"`, margins+`"encrypted"`, `"level": "pseudonymised"`, private).Replace(string(sure(os.ReadFile(filepath.Join(storeParts(t, nil), ManifestName)))))
	if m, err := ParseManifest([]byte(valid)); err != nil || m.Margins.Waits[1].High != 3 {
		t.Fatalf("got %+v, %v", m, err)
	}
	for _, edit := range [][2]string{
		{`"version": 2`, `"version": 1`}, {margins, ``}, {private, `"level": "pseudonymised"`}, {`"tick": "1",`, ``},
		{`"level": 0.9`, `"level": 1`}, {`"level": 0.9, `, ``}, {`"nodes_low": 0`, `"nodes_low": 2`}, {`"nodes_high": 5`, `"nodes_high": 0`},
		{`"misfit": 0.1`, `"misfit": -1`}, {`"low": 0.5`, `"low": 0`}, {`"low": 0.5`, `"low": 1.5`}, {`"high": 2`, `"high": 1e300`},
		{`"low": 0.5`, `"Low": 0.5`}, {`"low": 0.5`, `"ticks": 1, "low": 0.5`}, {`"ticks": 4`, `"ticks": 2`}, {`"ticks": 2, `, ``},
		{`{"low": 0.5, "high": 2}`, `null`}, {`"unlimited": {"low": 0.5, "high": 2},`, ``}, {`"misfit"`, `"note": "x", "misfit"`},
	} {
		if _, err := ParseManifest([]byte(strings.Replace(valid, edit[0], edit[1], 1))); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s as %s: got %v", edit[0], edit[1], err)
		}
	}
}
