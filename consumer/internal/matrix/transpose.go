package matrix

// transpose flips a 64 × 64 bit matrix by swapping ever smaller squares. Each loop
// does three sizes, unrolled so that its eight words stay in registers.
func transpose(m *[64]uint64) {
	if uniform(m) {
		return
	}
	const by32, by16, by8 = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
	for i := range 8 {
		a, b, c, d, e, f, g, h := m[i], m[i+8], m[i+16], m[i+24], m[i+32], m[i+40], m[i+48], m[i+56]
		a, e = swap(a, e, 32, by32)
		b, f = swap(b, f, 32, by32)
		c, g = swap(c, g, 32, by32)
		d, h = swap(d, h, 32, by32)
		a, c = swap(a, c, 16, by16)
		b, d = swap(b, d, 16, by16)
		e, g = swap(e, g, 16, by16)
		f, h = swap(f, h, 16, by16)
		a, b = swap(a, b, 8, by8)
		c, d = swap(c, d, 8, by8)
		e, f = swap(e, f, 8, by8)
		g, h = swap(g, h, 8, by8)
		m[i], m[i+8], m[i+16], m[i+24], m[i+32], m[i+40], m[i+48], m[i+56] = a, b, c, d, e, f, g, h
	}
	const by4, by2, by1 = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555
	for i := range 8 {
		w := (*[8]uint64)(m[8*i:])
		a, b, c, d, e, f, g, h := w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
		a, e = swap(a, e, 4, by4)
		b, f = swap(b, f, 4, by4)
		c, g = swap(c, g, 4, by4)
		d, h = swap(d, h, 4, by4)
		a, c = swap(a, c, 2, by2)
		b, d = swap(b, d, 2, by2)
		e, g = swap(e, g, 2, by2)
		f, h = swap(f, h, 2, by2)
		a, b = swap(a, b, 1, by1)
		c, d = swap(c, d, 1, by1)
		e, f = swap(e, f, 1, by1)
		g, h = swap(g, h, 1, by1)
		w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7] = a, b, c, d, e, f, g, h
	}
}

// swap exchanges the bits of a outside mask for the bits of b inside it.
func swap(a, b uint64, width uint, mask uint64) (uint64, uint64) {
	differ := (a>>width ^ b) & mask
	return a ^ differ<<width, b ^ differ
}

// uniform reports whether all bits are equal, as they are in much of a component matrix.
func uniform(m *[64]uint64) bool {
	if m[0] != 0 && m[0] != ones64 {
		return false
	}
	for _, word := range m {
		if word != m[0] {
			return false
		}
	}
	return true
}
