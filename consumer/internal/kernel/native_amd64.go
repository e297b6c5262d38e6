//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func native() []Kernel {
	var kernels []Kernel
	if cpu.X86.HasAVX512F {
		kernel := Kernel{"avx512", sweepAVX512, joinAVX512, countPortable}
		if cpu.X86.HasAVX512VPOPCNTDQ {
			kernel.Count = countAVX512
		}
		kernels = append(kernels, kernel)
	}
	if cpu.X86.HasAVX2 {
		kernels = append(kernels, Kernel{"avx2", sweepAVX2, joinAVX2, countPortable})
	}
	return kernels
}

//go:noescape
func sweepAVX512(rows []Row, ops []Op)

//go:noescape
func sweepAVX2(rows []Row, ops []Op)

//go:noescape
func countAVX512(rows []Row, picks []uint32, k int, counts []uint32)

//go:noescape
func joinAVX512(rows []Row, gates []Gate)

//go:noescape
func joinAVX2(rows []Row, gates []Gate)
