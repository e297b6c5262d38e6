package matrix

import "testing"

// One odd bit anywhere must keep a tile from being taken for uniform.
func TestTransposeMovesALoneBit(t *testing.T) {
	for _, rest := range []uint64{0, ones64} {
		for place := range 64 * 64 {
			var tile [64]uint64
			for i := range tile {
				tile[i] = rest
			}
			row, column, want := place/64, place%64, tile
			tile[row] ^= 1 << column
			want[column] ^= 1 << row
			if transpose(&tile); tile != want {
				t.Fatalf("among %x, the bit in row %d and column %d went astray", rest, row, column)
			}
		}
	}
}
