package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	denseBlock = 4 // gemm.LayerBlock
	blockRows  = 6 // gemm.blockRows
)

// accumulators is a block of a matrix product that stays in registers: each
// step adds a column of scalars times a row of vectors.
type accumulators struct {
	*assembler
	rows, vectors, elementSize int
}

// widestRow is the most vectors in a row of accumulators.
func (t target) widestRow() int { return t.registers / 8 }

func (s accumulators) sum(row, v int) reg.Register { return s.vector(row*s.vectors + v) }

func (s accumulators) each(visit func(row, offset int, sum reg.Register)) {
	for row := range s.rows {
		for v := range s.vectors {
			visit(row, v*s.bytes, s.sum(row, v))
		}
	}
}

func (s accumulators) step(scalar func(row int) operand.Mem, vectors operand.Mem) {
	broadcast, fma := s.VBROADCASTSS, s.VFMADD231PS
	if s.elementSize == 8 {
		broadcast, fma = s.VBROADCASTSD, s.VFMADD231PD
	}
	for v := range s.vectors {
		s.VMOVUPS(vectors.Offset(v*s.bytes), s.sum(s.rows, v))
	}
	for row := range s.rows {
		factor := s.sum(s.rows+1, row%2)
		broadcast(scalar(row), factor)
		for v := range s.vectors {
			fma(s.sum(s.rows, v), factor, s.sum(row, v))
		}
	}
}

// dense emits the loop of cpu.denseGo.
func (a *assembler) dense() {
	a.begin("dense"+a.name, "out, in []byte, weights []float32")
	out, outputs := a.Load(a.Param("out").Base(), a.GP64()), a.Load(a.Param("out").Len(), a.GP64())
	in, inputs := a.Load(a.Param("in").Base(), a.GP64()), a.Load(a.Param("in").Len(), a.GP64())
	block := a.Load(a.Param("weights").Base(), a.GP64())
	weights, input, left := a.GP64(), a.GP64(), a.GP64()
	sums := accumulators{a, denseBlock, a.widestRow(), 4}
	weight := func(row int) operand.Mem { return operand.Mem{Base: weights, Disp: 4 * row} }

	a.Label("block")
	for part := 0; part < planeBytes; part += sums.vectors * a.bytes {
		label := fmt.Sprintf("input%d", part)
		a.MOVQ(block, weights)
		a.MOVQ(in, input)
		a.MOVQ(inputs, left)
		sums.each(func(row, _ int, sum reg.Register) { a.VBROADCASTSS(weight(row), sum) })
		a.Label(label)
		a.ADDQ(operand.U8(4*denseBlock), weights)
		sums.step(weight, operand.Mem{Base: input, Disp: part})
		a.ADDQ(operand.U32(planeBytes), input)
		a.DECQ(left)
		a.JNZ(operand.LabelRef(label))
		sums.each(func(row, offset int, sum reg.Register) {
			a.VMOVUPS(sum, operand.Mem{Base: out, Disp: row*planeBytes + part + offset})
		})
	}
	a.LEAQ(weight(denseBlock), block)
	a.ADDQ(operand.U32(denseBlock*planeBytes), out)
	a.SUBQ(operand.U8(denseBlock), outputs)
	a.JG(operand.LabelRef("block"))
	a.end()
}

// block emits the loop of gemm.kernel, for rows of so many vectors, and returns its declaration.
func (a *assembler) block(kind string, elementSize, vectors int) string {
	name := fmt.Sprintf("%sFloat%d%s", kind, 8*elementSize, a.name)
	params := fmt.Sprintf("depth int, a []float%d, aRow, aCol int, b []float%[1]d, bRow int, c []float%[1]d, cRow int", 8*elementSize)
	a.begin(name, params)
	base := func(name string) reg.Register { return a.Load(a.Param(name).Base(), a.GP64()) }
	inBytes := func(name string) reg.Register {
		r := a.Load(a.Param(name), a.GP64())
		a.IMUL3Q(operand.U8(elementSize), r, r)
		return r
	}
	// rows addresses six rows through two pointers, three rows apart.
	rows := func(first, stride reg.Register) (func(row int) operand.Mem, reg.Register) {
		fourth := a.GP64()
		a.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, fourth)
		a.ADDQ(first, fourth)
		return func(row int) operand.Mem {
			at := operand.Mem{Base: []reg.Register{first, fourth}[row/3]}
			if row%3 > 0 {
				at = at.Idx(stride, uint8(row%3))
			}
			return at
		}, fourth
	}
	depth, left, aCol, right, bRow := a.Load(a.Param("depth"), a.GP64()), base("a"), inBytes("aCol"), base("b"), inBytes("bRow")
	scalar, lowerLeft := rows(left, inBytes("aRow"))
	result, _ := rows(base("c"), inBytes("cRow"))
	sums := accumulators{a, blockRows, vectors, elementSize}

	sums.each(func(row, offset int, sum reg.Register) { a.VMOVUPS(result(row).Offset(offset), sum) })
	a.Label("step")
	sums.step(scalar, operand.Mem{Base: right})
	a.ADDQ(aCol, left)
	a.ADDQ(aCol, lowerLeft)
	a.ADDQ(bRow, right)
	a.DECQ(depth)
	a.JNZ(operand.LabelRef("step"))
	sums.each(func(row, offset int, sum reg.Register) { a.VMOVUPS(sum, result(row).Offset(offset)) })
	a.end()
	return fmt.Sprintf("func %s(%s)", name, params)
}
