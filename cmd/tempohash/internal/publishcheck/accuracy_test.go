package publishcheck

import (
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

func TestPoorAccuracyAdvisesOnlyWhatCanHelp(t *testing.T) {
	good, poor := publisher.Accuracy{RelativePercent: 5}, publisher.Accuracy{RelativePercent: 90, MaxWait: new(formats.IntTime(60))}
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPair); !strings.Contains(text, "limit of 60") || !strings.Contains(text, "--mechanism") {
		t.Errorf("for a pair: %q", text)
	}
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPerson); text == "" || strings.Contains(text, "--mechanism") {
		t.Errorf("for a person: %q", text)
	}
	poor.Unanswerable = true
	if text := poorAccuracy([]publisher.Accuracy{good, poor}, privacy.UnitPair); text != "" {
		t.Errorf("for a wait without an answer: %q", text)
	}
	if poor.MaxWait = nil; poorAccuracy([]publisher.Accuracy{poor}, privacy.UnitPair) == "" {
		t.Error("a release that answers nothing draws no warning")
	}
}
