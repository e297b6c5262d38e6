package publishcheck

import (
	"strings"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

func TestPoorAccuracyAdvisesOnlyWhatCanHelp(t *testing.T) {
	scale := timescale.New(nil, timescale.Clues{Dates: true})
	good, poor := publisher.Accuracy{RelativePercent: 5}, publisher.Accuracy{RelativePercent: 90, MaxWait: new(formats.IntTime(60))}
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPair, scale); !strings.Contains(text, "limit of 1 minute") || !strings.Contains(text, "--mechanism") {
		t.Errorf("for a pair: %q", text)
	}
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPerson, scale); text == "" || strings.Contains(text, "--mechanism") {
		t.Errorf("for a person: %q", text)
	}
	poor.Unanswerable = true
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPair, scale); text != "" {
		t.Errorf("for a wait without an answer: %q", text)
	}
	if poor.MaxWait = nil; poorAccuracy([]publisher.Accuracy{poor}, privacy.UnitPair, scale) == "" {
		t.Error("a release that answers nothing draws no warning")
	}
}
