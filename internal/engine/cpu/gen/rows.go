package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowStep is gemm.RowStep: the elements that a row kernel takes at a time.
const rowStep = 16

// row emits a function that loops over the first slice's length, and returns
// its declaration. body is given each vector of float64 within a step, and at,
// which addresses that part of a slice.
func (a *assembler) row(name, signature string, slices []string, setUp func(), body func(part int, at func(slice, size int) operand.Mem), finish func()) string {
	a.Function(name + a.name)
	a.SignatureExpr("func" + signature)
	var bases []reg.Register
	for _, slice := range slices {
		bases = append(bases, a.Load(a.Param(slice).Base(), a.GP64()))
	}
	length, index := a.Load(a.Param(slices[0]).Len(), a.GP64()), a.GP64()
	a.XORQ(index, index)
	setUp()
	a.JMP(operand.LabelRef("test"))
	a.Label("step")
	for part := range a.parts() {
		body(part, func(slice, size int) operand.Mem {
			return operand.Mem{Base: bases[slice], Index: index, Scale: uint8(size), Disp: part * a.bytes / 8 * size}
		})
	}
	a.ADDQ(operand.U8(rowStep), index)
	a.Label("test")
	a.CMPQ(index, length)
	a.JL(operand.LabelRef("step"))
	finish()
	a.end()
	return fmt.Sprintf("func %s%s%s", name, a.name, signature)
}

func nothing() {}

// broadcast reads a float64 parameter without an SSE instruction, which would stall among the wide ones.
func (a *assembler) broadcast(name string, to reg.Register) {
	param, err := a.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	a.VBROADCASTSD(param.Addr, to)
}

func (a *assembler) widen() string {
	return a.row("widen", "(dst []float64, src []float32)", []string{"dst", "src"}, nothing, func(part int, at func(int, int) operand.Mem) {
		a.VCVTPS2PD(at(1, 4), a.vector(part))
		a.VMOVUPD(a.vector(part), at(0, 8))
	}, nothing)
}

func (a *assembler) narrow() string {
	return a.row("narrow", "(dst []float32, src []float64) float64", []string{"dst", "src"}, a.clearSums, func(part int, at func(int, int) operand.Mem) {
		value, half := a.vector(a.parts()+part), target{bytes: a.bytes / 2}.vector(a.parts()+part)
		a.VMOVUPD(at(1, 8), value)
		a.VFMADD231PD(value, value, a.vector(part))
		if a.bytes == 32 {
			a.VCVTPD2PSY(value, half)
		} else {
			a.VCVTPD2PS(value, half)
		}
		a.VMOVUPS(half, at(0, 4))
	}, a.returnSum)
}

func (a *assembler) addSwish() string {
	one, bias, weight := a.vector(13), a.vector(14), a.vector(15)
	return a.row("addSwish", "(sums, row []float64, bias, weight float64)", []string{"sums", "row"}, func() {
		bits := a.GP64()
		a.MOVQ(operand.U64(math.Float64bits(1)), bits)
		a.MOVQ(bits, reg.X13)
		a.VBROADCASTSD(reg.X13, one)
		a.broadcast("bias", bias)
		a.broadcast("weight", weight)
	}, func(_ int, at func(int, int) operand.Mem) {
		v, square, root := a.vector(0), a.vector(1), a.vector(2)
		a.VADDPD(at(1, 8), bias, v)
		a.VMULPD(v, v, square)
		a.VADDPD(square, one, root)
		a.VSQRTPD(root, root)
		a.VDIVPD(root, square, square)
		a.VADDPD(square, v, v)
		a.VFMADD213PD(at(0, 8), weight, v)
		a.VMOVUPD(v, at(0, 8))
	}, nothing)
}

// unzip gathers four values of each row into a vector's 128-bit lanes, and transposes those.
func (a *assembler) unzip() string {
	const rowBytes = 64
	from, lanes := a.GP64(), a.bytes/16
	return a.row("unzip", "(a, b, c, d, src []float32)", []string{"a", "b", "c", "d"}, func() {
		a.Load(a.Param("src").Base(), from)
	}, func(part int, at func(int, int) operand.Mem) {
		if part%2 == 1 { // A vector of float32 covers two parts.
			return
		}
		for i := range 4 {
			a.VMOVUPS(operand.Mem{Base: from, Disp: i * rowBytes}, target{bytes: 16}.vector(i))
			for lane := 1; lane < lanes; lane++ {
				if four := (operand.Mem{Base: from, Disp: (4*lane + i) * rowBytes}); a.bytes == 32 {
					a.VINSERTF128(operand.U8(lane), four, a.vector(i), a.vector(i))
				} else {
					a.VINSERTF32X4(operand.U8(lane), four, a.vector(i), a.vector(i))
				}
			}
		}
		a.ADDQ(operand.U32(4*lanes*rowBytes), from)
		for i := 0; i < 4; i += 2 {
			a.VUNPCKLPS(a.vector(i+1), a.vector(i), a.vector(4+i))
			a.VUNPCKHPS(a.vector(i+1), a.vector(i), a.vector(5+i))
		}
		for i := range 2 {
			a.VUNPCKLPD(a.vector(6+i), a.vector(4+i), a.vector(0))
			a.VUNPCKHPD(a.vector(6+i), a.vector(4+i), a.vector(1))
			a.VMOVUPS(a.vector(0), at(2*i, 4))
			a.VMOVUPS(a.vector(1), at(2*i+1, 4))
		}
	}, nothing)
}

func (a *assembler) updateDot() string {
	alpha, beta, gamma := a.vector(14), a.vector(15), a.vector(13)
	return a.row("updateDot", "(row, v, w, u, sums []float64, alpha, beta, gamma float64) float64", []string{"row", "v", "w", "u", "sums"}, func() {
		a.broadcast("alpha", alpha)
		a.broadcast("beta", beta)
		a.broadcast("gamma", gamma)
		a.clearSums()
	}, func(part int, at func(int, int) operand.Mem) {
		value := a.vector(a.parts() + part)
		a.VMOVUPD(at(0, 8), value)
		a.VFNMADD231PD(at(1, 8), alpha, value)
		a.VFNMADD231PD(at(2, 8), beta, value)
		a.VMOVUPD(value, at(0, 8))
		a.VFMADD231PD(at(3, 8), value, a.vector(part))
		a.VFMADD213PD(at(4, 8), gamma, value)
		a.VMOVUPD(value, at(4, 8))
	}, a.returnSum)
}

// parts is the number of vectors of float64 in a step. So many registers, from the first, hold sums.
func (a *assembler) parts() int { return 8 * rowStep / a.bytes }

func (a *assembler) clearSums() {
	for part := range a.parts() {
		a.VXORPD(a.vector(part), a.vector(part), a.vector(part))
	}
}

func (a *assembler) returnSum() {
	for part := 1; part < a.parts(); part++ {
		a.VADDPD(a.vector(part), a.vector(0), a.vector(0))
	}
	if a.bytes == 64 {
		a.VEXTRACTF64X4(operand.U8(1), reg.Z0, reg.Y1)
		a.VADDPD(reg.Y1, reg.Y0, reg.Y0)
	}
	a.VEXTRACTF128(operand.U8(1), reg.Y0, reg.X1)
	a.VADDPD(reg.X1, reg.X0, reg.X0)
	a.VHADDPD(reg.X0, reg.X0, reg.X0)
	a.VZEROUPPER() // The store below is an SSE instruction.
	a.Store(reg.X0, a.ReturnIndex(0))
}
