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

func TestThePlotHasOneLabelForEachPlace(t *testing.T) {
	places := gather(append([]report.Point{{Label: "1", X: 100}, {Label: "2", X: 99.5}, {Label: "3", X: 100, Group: "other"}},
		slices.Repeat([]report.Point{{Label: "4", Y: 40}}, 9)...))
	want := []report.Point{{Label: "1, 2", X: 100}, {Label: "3", X: 100, Group: "other"}, {Label: "4, 4, 4, 4, 4, and 4 more", Y: 40}}
	if !slices.Equal(places, want) {
		t.Errorf("got %+v", places)
	}
}

func TestAReleaseHasOneRowOfRisks(t *testing.T) {
	row := func(hashes int, fusion consumer.Fusion) evaluate.Row {
		return evaluate.Row{Release: &evaluate.Release{Hashes: hashes, Fusion: fusion}}
	}
	rows := []evaluate.Row{{Method: consumer.Matrix}, row(1, consumer.Joint), row(1, consumer.Intersect), row(5, consumer.Joint)}
	if table := riskTable(rows); len(table.Rows) != 2 {
		t.Errorf("got %q", table.Rows)
	}
}
