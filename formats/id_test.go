package formats

import "testing"

func TestNormalizeID(t *testing.T) {
	for id, want := range map[string][2]string{
		"007": {"007", "007"}, "\tAnn Lee\u00a0": {"Ann Lee", "ann lee"}, "E\u0301": {"É", "é"}, "\ufeffStraße\x00": {"Straße", "strasse"},
	} {
		if got := [2]string{NormalizeID(id, false), NormalizeID(id, true)}; got != want {
			t.Errorf("NormalizeID(%q) = %q, want %q", id, got, want)
		}
	}
}

func TestCSVText(t *testing.T) {
	for _, field := range []string{"", "ann", "007", "-5", "-1.5", "a=b", "'ann"} {
		if got := CSVText(field); got != field {
			t.Errorf("CSVText(%q) = %q, want it unchanged", field, got)
		}
	}
	for _, field := range []string{"=1+1", "+441", "-1+1", "-", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1+1"} {
		if got := CSVText(field); got != "'"+field {
			t.Errorf("CSVText(%q) = %q, want an apostrophe in front", field, got)
		}
	}
}
