package pages

import "testing"

func TestHalfFloats(t *testing.T) {
	for bits, want := range map[uint16]string{0x3c00: "1", 0xc100: "-2.5", 0x7bff: "65504", 1: "5.9604645e-08", 0x7c00: "Inf", 0xfc00: "-Inf", 0x7e00: "NaN"} {
		if got := string(appendNumber(nil, half(bits), 32)); got != want {
			t.Errorf("%#x gives %s, want %s", bits, got, want)
		}
	}
}
