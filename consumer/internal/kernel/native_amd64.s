//go:build !purego

#include "textflag.h"

// NEXT prefetches the rows of the op 24 ahead (or of this one, near the end),
// then decodes the op at SI without a branch: the inputs are R8 and BX, and
// the outputs AX and R9, all in words. CX is the end of the ops.
#define NEXT \
	LEAQ       192(SI), R10; \
	CMPQ       R10, CX; \
	CMOVQCC    SI, R10; \
	MOVL       (R10), R11; \
	MOVL       4(R10), R10; \
	PREFETCHT0 (DI)(R11*8); \
	PREFETCHT0 (DI)(R10*8); \
	MOVL       (SI), AX; \
	MOVL       4(SI), DX; \
	ADDQ       $8, SI; \
	MOVL       DX, BX; \
	ANDL       $-8, BX; \
	MOVL       AX, R8; \
	MOVL       AX, R9; \
	TESTB      $2, DX; \
	CMOVLNE    BX, R8; \
	TESTB      $1, DX; \
	CMOVLNE    BX, R9

// func sweepAVX512(rows []Row, ops []Op)
TEXT ·sweepAVX512(SB), NOSPLIT, $0-48
	MOVQ rows_base+0(FP), DI
	MOVQ ops_base+24(FP), SI
	MOVQ ops_len+32(FP), CX
	LEAQ (SI)(CX*8), CX
	JMP  test

loop:
	NEXT
	VMOVDQU64 (DI)(R8*8), Z0
	VPORQ     (DI)(BX*8), Z0, Z0
	VMOVDQU64 Z0, (DI)(AX*8)
	VMOVDQU64 Z0, (DI)(R9*8)

test:
	CMPQ SI, CX
	JCS  loop
	VZEROUPPER
	RET

// func sweepAVX2(rows []Row, ops []Op)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-48
	MOVQ rows_base+0(FP), DI
	MOVQ ops_base+24(FP), SI
	MOVQ ops_len+32(FP), CX
	LEAQ (SI)(CX*8), CX
	JMP  test

loop:
	NEXT
	VMOVDQU (DI)(R8*8), Y0
	VMOVDQU 32(DI)(R8*8), Y1
	VPOR    (DI)(BX*8), Y0, Y0
	VPOR    32(DI)(BX*8), Y1, Y1
	VMOVDQU Y0, (DI)(AX*8)
	VMOVDQU Y1, 32(DI)(AX*8)
	VMOVDQU Y0, (DI)(R9*8)
	VMOVDQU Y1, 32(DI)(R9*8)

test:
	CMPQ SI, CX
	JCS  loop
	VZEROUPPER
	RET

// func countAVX512(rows []Row, picks []uint32, k int, counts []uint32)
TEXT ·countAVX512(SB), NOSPLIT, $0-80
	MOVQ rows_base+0(FP), DI
	MOVQ picks_base+24(FP), SI
	MOVQ k+48(FP), R8
	MOVQ counts_base+56(FP), DX
	MOVQ counts_len+64(FP), CX
	LEAQ (DX)(CX*4), CX
	CMPQ R8, $1
	JNE  test
	LEAQ -16(CX), R9
	JMP  testFour

four:
	// Four single rows share one sum across the words, in 16 bits each.
	MOVL          (SI), AX
	MOVL          4(SI), BX
	MOVL          8(SI), R10
	MOVL          12(SI), R11
	ADDQ          $16, SI
	SHLQ          $6, AX
	SHLQ          $6, BX
	SHLQ          $6, R10
	SHLQ          $6, R11
	VPOPCNTQ      (DI)(AX*1), Z0
	VPOPCNTQ      (DI)(BX*1), Z1
	VPOPCNTQ      (DI)(R10*1), Z2
	VPOPCNTQ      (DI)(R11*1), Z3
	VPSLLQ        $16, Z1, Z1
	VPSLLQ        $32, Z2, Z2
	VPSLLQ        $48, Z3, Z3
	VPTERNLOGQ    $0xfe, Z2, Z1, Z0
	VPORQ         Z3, Z0, Z0
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ        Y1, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDQ        X1, X0, X0
	VPSRLDQ       $8, X0, X1
	VPADDQ        X1, X0, X0
	VPMOVZXWD     X0, X0
	VPADDD        (DX), X0, X0
	VMOVDQU       X0, (DX)
	ADDQ          $16, DX

testFour:
	CMPQ DX, R9
	JLE  four
	JMP  test

node:
	VPTERNLOGQ $0xff, Z1, Z1, Z0
	MOVQ       R8, BX

pick:
	MOVL   (SI), AX
	ADDQ   $4, SI
	SHLQ   $6, AX
	VPANDQ (DI)(AX*1), Z0, Z0
	DECQ   BX
	JNZ    pick

	// Each word's count fits a byte, and VPSADBW sums eight bytes.
	VPOPCNTQ Z0, Z0
	VPMOVQB  Z0, X2
	VPXOR    X3, X3, X3
	VPSADBW  X3, X2, X2
	VMOVD    X2, AX
	ADDL     AX, (DX)
	ADDQ     $4, DX

test:
	CMPQ DX, CX
	JCS  node
	VZEROUPPER
	RET

// GATE prefetches the inputs of the gate 24 ahead, if there is one, then decodes the
// gate at SI: its output is DX, and its inputs AX and BX. CX gates follow it.
#define GATE \
	CMPQ       CX, $24; \
	JLT        5(PC); \
	MOVL       292(SI), R10; \
	MOVL       296(SI), R11; \
	PREFETCHT0 (DI)(R10*8); \
	PREFETCHT0 (DI)(R11*8); \
	MOVL       (SI), DX; \
	MOVL       4(SI), AX; \
	MOVL       8(SI), BX; \
	ADDQ       $12, SI

// func joinAVX512(rows []Row, gates []Gate)
TEXT ·joinAVX512(SB), NOSPLIT, $0-48
	MOVQ rows_base+0(FP), DI
	MOVQ gates_base+24(FP), SI
	MOVQ gates_len+32(FP), CX
	JMP  test

loop:
	GATE
	VMOVDQU64 (DI)(AX*8), Z0
	VPORQ     (DI)(BX*8), Z0, Z0
	VMOVDQU64 Z0, (DI)(DX*8)

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func joinAVX2(rows []Row, gates []Gate)
TEXT ·joinAVX2(SB), NOSPLIT, $0-48
	MOVQ rows_base+0(FP), DI
	MOVQ gates_base+24(FP), SI
	MOVQ gates_len+32(FP), CX
	JMP  test

loop:
	GATE
	VMOVDQU (DI)(AX*8), Y0
	VMOVDQU 32(DI)(AX*8), Y1
	VPOR    (DI)(BX*8), Y0, Y0
	VPOR    32(DI)(BX*8), Y1, Y1
	VMOVDQU Y0, (DI)(DX*8)
	VMOVDQU Y1, 32(DI)(DX*8)

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET
