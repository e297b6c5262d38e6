package evaluateview

import (
	"slices"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

func TestThePlotHasOneDistinctLabelForEachPlace(t *testing.T) {
	names := differences([][]string{{"K=5", "joint"}, {"K=5", "minimal", "joint"}, {"K=5", "ε=1", "joint"}})
	if !slices.Equal(names, []string{"plain", "minimal", "ε=1"}) {
		t.Errorf("got %q", names)
	}
	const long = "K=5 n_s=90 tick=3600 joint"
	places, notes := gather([]report.Point{
		{Label: "a", X: 100}, {Label: "b", X: 99.5}, {Label: "c", X: 100, Group: "other"}, {Label: long, Y: 40}, {Label: long + "!", Y: 40.1},
	})
	want := []report.Point{{Label: "a; b", X: 100}, {Label: "c", X: 100, Group: "other"}, {Label: "A (2 settings)", Y: 40}}
	if !slices.Equal(places, want) || !slices.Equal(notes, []string{"A stands for " + long + "; " + long + "!."}) {
		t.Errorf("got %+v, %q", places, notes)
	}
}

func TestAMissingFigureKeepsItsColumnFlushRight(t *testing.T) {
	noisy := &evaluate.Release{Unmeasured: []string{audit.Reconstruction}}
	rows := []evaluate.Row{{Method: consumer.Matrix}, {Release: noisy, Covered: new(1.0)}}
	for _, table := range []*report.Table{evaluationTable(rows, evaluate.Plan{Audit: true, Releases: make([]publisher.Options, 1)}), intervalTable(rows)} {
		for column := 1; column < len(table.Header); column++ {
			if !table.Numeric(column) {
				t.Errorf("%s is flush left", table.Header[column])
			}
		}
	}
}

func TestRecurrenceHasAColumnIfItWasTried(t *testing.T) {
	plan := evaluate.Plan{Audit: true, Releases: make([]publisher.Options, 2)}
	rows := []evaluate.Row{{Release: new(evaluate.Release)}, {Release: &evaluate.Release{Risks: map[string]float64{audit.Recurrence: 0.75}}}}
	if slices.Contains(evaluationTable(rows[:1], plan).Header, audit.Recurrence) {
		t.Error("an attack that was never tried has a column")
	}
	table := evaluationTable(rows, plan)
	if i := slices.Index(table.Header, audit.Recurrence); i < 0 || table.Rows[0][i] != "-" || table.Rows[1][i] != "0.75" {
		t.Errorf("got %q", table)
	}
}
