//go:build !purego

#include "textflag.h"

// func sweepNEON(rows []Row, ops []Op)
TEXT ·sweepNEON(SB), NOSPLIT, $0-48
	MOVD rows_base+0(FP), R0
	MOVD ops_base+24(FP), R1
	MOVD ops_len+32(FP), R2
	ADD  R2<<3, R1, R2
	B    test

loop:
	// Prefetch the rows of the op 24 ahead, or of this one near the end.
	ADD  $192, R1, R8
	CMP  R2, R8
	CSEL HS, R1, R8, R8
	LDPW (R8), (R9, R10)
	ADD  R9<<3, R0, R9
	ADD  R10<<3, R0, R10
	PRFM (R9), PSTL1KEEP
	PRFM (R10), PLDL1KEEP

	// The inputs are R6 and R5, and the outputs R3 and R7.
	LDPW.P 8(R1), (R3, R4)
	AND    $~7, R4, R5
	ADD    R3<<3, R0, R3
	ADD    R5<<3, R0, R5
	TST    $2, R4
	CSEL   NE, R5, R3, R6
	TST    $1, R4
	CSEL   NE, R5, R3, R7

	VLD1 (R6), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1 (R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	VORR V4.B16, V0.B16, V0.B16
	VORR V5.B16, V1.B16, V1.B16
	VORR V6.B16, V2.B16, V2.B16
	VORR V7.B16, V3.B16, V3.B16
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R3)
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R7)

test:
	CMP R2, R1
	BLO loop
	RET

// func countNEON(rows []Row, picks []uint32, k int, counts []uint32)
TEXT ·countNEON(SB), NOSPLIT, $0-80
	MOVD rows_base+0(FP), R0
	MOVD picks_base+24(FP), R1
	MOVD k+48(FP), R2
	MOVD counts_base+56(FP), R3
	MOVD counts_len+64(FP), R4
	CBZ  R4, done

node:
	VMOVI $255, V0.B16
	VMOVI $255, V1.B16
	VMOVI $255, V2.B16
	VMOVI $255, V3.B16
	MOVD  R2, R5

pick:
	MOVWU.P 4(R1), R6
	ADD     R6<<6, R0, R6
	VLD1    (R6), [V4.B16, V5.B16, V6.B16, V7.B16]
	VAND    V4.B16, V0.B16, V0.B16
	VAND    V5.B16, V1.B16, V1.B16
	VAND    V6.B16, V2.B16, V2.B16
	VAND    V7.B16, V3.B16, V3.B16
	SUBS    $1, R5
	BNE     pick

	VCNT    V0.B16, V0.B16
	VCNT    V1.B16, V1.B16
	VCNT    V2.B16, V2.B16
	VCNT    V3.B16, V3.B16
	VADD    V1.B16, V0.B16, V0.B16
	VADD    V3.B16, V2.B16, V2.B16
	VADD    V2.B16, V0.B16, V0.B16
	VUADDLV V0.B16, V0
	VMOV    V0.H[0], R6
	MOVWU   (R3), R7
	ADDW    R6, R7
	MOVW.P  R7, 4(R3)
	SUBS    $1, R4
	BNE     node

done:
	RET

// func joinNEON(rows []Row, gates []Gate)
TEXT ·joinNEON(SB), NOSPLIT, $0-48
	MOVD rows_base+0(FP), R0
	MOVD gates_base+24(FP), R1
	MOVD gates_len+32(FP), R2
	B    test

loop:
	// Prefetch the inputs of the gate 24 ahead, if there is one.
	CMP   $24, R2
	BLT   gate
	MOVWU 292(R1), R9
	MOVWU 296(R1), R10
	ADD   R9<<3, R0, R9
	ADD   R10<<3, R0, R10
	PRFM  (R9), PLDL1KEEP
	PRFM  (R10), PLDL1KEEP

gate:
	MOVWU.P 4(R1), R3
	LDPW.P  8(R1), (R4, R5)
	ADD     R3<<3, R0, R3
	ADD     R4<<3, R0, R4
	ADD     R5<<3, R0, R5

	VLD1 (R4), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1 (R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	VORR V4.B16, V0.B16, V0.B16
	VORR V5.B16, V1.B16, V1.B16
	VORR V6.B16, V2.B16, V2.B16
	VORR V7.B16, V3.B16, V3.B16
	VST1 [V0.B16, V1.B16, V2.B16, V3.B16], (R3)

test:
	SUBS $1, R2
	BGE  loop
	RET
