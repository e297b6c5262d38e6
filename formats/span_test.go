package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func spanFrom(u, v uint32, begin, end int64) Span {
	return Span{Event{u, v, IntTime(begin)}, IntTime(end)}
}

func TestSpansThatCannotBeAreRefused(t *testing.T) {
	for _, c := range []struct {
		kind Kind
		span Span
		says string
	}{
		{Instants, spanFrom(0, 1, 1, 2), "use NewNetwork"},
		{"parties", spanFrom(0, 1, 1, 2), "spans are"},
		{Lasting, spanFrom(0, 2, 1, 2), "beyond the 2 IDs"},
		{Stays, spanFrom(2, 0, 1, 2), "beyond the 2 IDs"},
		{Travel, spanFrom(0, 1, 2, 1), "ends before it begins"},
	} {
		if _, err := NewSpanNetwork(c.kind, []string{"a", "b"}, []Span{c.span}); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s %v gives %v", c.kind, c.span, err)
		}
	}
}

func TestSpansAreNeverHandedOutAsInstants(t *testing.T) {
	network, _ := NewSpanNetwork(Lasting, []string{"a", "b"}, []Span{spanFrom(0, 1, 1, 2)})
	visit := func([]Event) error { return nil }
	_, listed := network.Events()
	_, scanned := Scan(t.Context(), []string{"-"}, ReadOptions{Group: "2"}, nil)
	for i, err := range []error{listed, scanned, network.Forward(t.Context(), visit), network.Backward(t.Context(), visit)} {
		if !errors.Is(err, ErrKind) {
			t.Errorf("way %d gives %v", i, err)
		}
	}
}

func TestAWindowKeepsWhatHappensInIt(t *testing.T) {
	spans := []Span{spanFrom(0, 1, 1, 10), spanFrom(1, 2, 5, 11), spanFrom(2, 3, 10, 10), spanFrom(3, 4, 20, 21), spanFrom(4, 0, 21, 22)}
	for kind, want := range map[Kind]string{
		Lasting: "b10-11 c10-10 d20-21 of b c d e", Stays: "b10-11 c10-10 d20-21 of b c d", Travel: "c10-10 of c d", Meetings: "c10-10 d20-20 of c d",
	} {
		all, _ := NewSpanNetwork(kind, strings.Fields("a b c d e"), slices.Clone(spans))
		within, err := all.Window(t.Context(), new(IntTime(10)), new(IntTime(20)))
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, s := range within.Spans() {
			got += fmt.Sprintf("%s%v-%v ", within.IDs[s.U], s.T, s.End)
		}
		if got += "of " + strings.Join(within.IDs, " "); got != want || within.Kind() != kind {
			t.Errorf("%s: got %s", kind, got)
		}
	}
}

func TestSpansKeepToTheMemoryBudget(t *testing.T) {
	options := ReadOptions{Source: "1", Target: "2", Time: "3", End: "4", Stdin: strings.NewReader(strings.Repeat("a,b,1,2\n", 5000)), Resources: Resources{Memory: 1 << 20}}
	if _, err := Read(t.Context(), []string{"-"}, options); err == nil || !strings.Contains(err.Error(), "raise --memory") {
		t.Errorf("got %v", err)
	}
}
