//go:build !purego

#include "textflag.h"

// ADD_ROW adds an entry of a, times the 16 entries of b in Y8 and Y9, to the sums of one row.
#define ADD_ROW(entry, left, right) \
	VBROADCASTSS entry, Y10;      \
	VMULPS       Y8, Y10, Y11;    \
	VMULPS       Y9, Y10, Y12;    \
	VADDPS       Y11, left, left; \
	VADDPS       Y12, right, right

// STORE_ROW writes the sums of one row to c, and moves on to the next row.
#define STORE_ROW(left, right) \
	VMOVUPS left, (DI);    \
	VMOVUPS right, 32(DI); \
	ADDQ    R8, DI

// GATE_ROW clears the sums whose gate is not above the zeros in Y13. Comparison 1 is "less than".
#define GATE_ROW(left, right) \
	VCMPPS $1, (DX), Y13, Y11;   \
	VCMPPS $1, 32(DX), Y13, Y12; \
	VANDPS Y11, left, left;      \
	VANDPS Y12, right, right;    \
	ADDQ   R8, DX;               \
	STORE_ROW(left, right)

// func tile(c, a, b, gate *float32, k, n, rowStep, columnStep int)
TEXT ·tile(SB), NOSPLIT, $0-64
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	MOVQ gate+24(FP), DX
	MOVQ k+32(FP), CX
	MOVQ n+40(FP), R8
	MOVQ rowStep+48(FP), R9
	MOVQ columnStep+56(FP), R10

	// The steps in bytes, and three rows of a in R11.
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R9)(R9*2), R11

	VZEROALL

sum:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	ADD_ROW((SI), Y0, Y1)
	ADD_ROW((SI)(R9*1), Y2, Y3)
	ADD_ROW((SI)(R9*2), Y4, Y5)
	ADD_ROW((SI)(R11*1), Y6, Y7)
	ADDQ    R10, SI
	ADDQ    R8, BX
	DECQ    CX
	JNZ     sum

	// Store before gating, since the gate may be c.
	STORE_ROW(Y0, Y1)
	STORE_ROW(Y2, Y3)
	STORE_ROW(Y4, Y5)
	STORE_ROW(Y6, Y7)
	TESTQ DX, DX
	JZ    done

	MOVQ c+0(FP), DI
	GATE_ROW(Y0, Y1)
	GATE_ROW(Y2, Y3)
	GATE_ROW(Y4, Y5)
	GATE_ROW(Y6, Y7)

done:
	VZEROUPPER
	RET
