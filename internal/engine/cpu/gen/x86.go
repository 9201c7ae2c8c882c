package main

import (
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const planeBytes = 4 * tilePixels

// target is an instruction set.
type target struct {
	name      string
	bytes     int // of a vector
	registers int
}

var targets = []target{{"AVX2", 32, 16}, {"AVX512", 64, 32}}

// vector returns the physical register of that number.
func (t target) vector(number int) reg.Register {
	for _, r := range reg.Vector.Registers() {
		if int(r.Size()) == t.bytes && int(r.PhysicalIndex()) == number {
			return r
		}
	}
	panic("no such register")
}

type assembler struct {
	*build.Context
	target
	constants []uint32
	table     reg.Register // where they begin, within a kernel
}

func newAssembler() *assembler {
	return &assembler{Context: build.NewContext()}
}

// constantBytes has room for a whole cache line wherever the linker puts the
// table. A vector that straddles two lines slows the kernels by a tenth.
const constantBytes = 128

// constant returns a vector in memory with the same bits in every lane.
func (a *assembler) constant(bits uint32) operand.Mem {
	if !slices.Contains(a.constants, bits) {
		a.constants = append(a.constants, bits)
	}
	return operand.Mem{Base: a.table, Disp: constantBytes * slices.Index(a.constants, bits)}
}

func (a *assembler) writeConstants() {
	a.StaticGlobal("constants")
	a.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, bits := range a.constants {
		for range constantBytes / 8 {
			a.AppendDatum(operand.U64(uint64(bits)<<32 | uint64(bits)))
		}
	}
}

func (a *assembler) begin(name, params string) {
	a.Function(name)
	a.SignatureExpr("func(" + params + ")")
}

func (a *assembler) end() {
	a.VZEROUPPER()
	a.RET()
}

// kernel emits a loop over vectors whose body is the kernel's operations.
func (a *assembler) kernel(k *kernel) {
	a.begin(k.name+a.name, strings.NewReplacer(
		"*tile", "*byte", "strided", "struct{data []float32; stride int}", "[]plane", "[]byte").Replace(k.signature()))
	vectors := max(1, k.abreast)
	l := &loop{
		assembler: a, order: interleave(k.schedule(), vectors), held: make([]*value, a.registers-1), scratch: a.GP64(),
		spilled: map[*value]operand.Mem{}, bases: map[param]reg.Register{}, strides: map[param]reg.Register{},
	}
	left := a.GP64()
	a.MOVQ(operand.U32(planeBytes), left)
	for i, p := range k.params {
		switch p.kind {
		case tileParam:
			l.bases[p] = a.Load(a.Param(p.name), a.GP64())
		case stridedParam:
			l.bases[p] = a.Load(a.Param(p.name).Field("data").Base(), a.GP64())
			l.strides[p] = a.Load(a.Param(p.name).Field("stride"), a.GP64())
		case runParam:
			l.bases[p] = a.Load(a.Param(p.name).Base(), a.GP64())
			if i == 0 {
				a.IMULQ(a.Load(a.Param(p.name).Len(), a.GP64()), left)
			}
		}
	}
	a.table = a.GP64()
	a.LEAQ(operand.NewDataAddr(operand.NewStaticSymbol("constants"), 63), a.table)
	a.ANDQ(operand.I8(-64), a.table)
	a.Label("vector")
	for l.now = range l.order {
		l.emit(l.order[l.now])
		if !k.cached {
			l.prefetch(l.order[l.now].at)
		}
	}
	for _, p := range k.params {
		a.ADDQ(operand.U32(vectors*a.bytes), l.bases[p])
	}
	a.SUBQ(operand.U32(vectors*a.bytes), left)
	a.JNZ(operand.LabelRef("vector"))
	a.end()
}

// below emits cpu.belowGo.
func (a *assembler) below() {
	a.Function("below" + a.name)
	a.SignatureExpr("func(p *byte, limit float32) uint64")
	base, all, some := a.Load(a.Param("p"), a.GP64()), a.GP64(), a.GP64()
	a.VBROADCASTSS(a.Load(a.Param("limit"), reg.X0), a.vector(0))
	a.XORQ(all, all)
	for at := planeBytes - a.bytes; at >= 0; at -= a.bytes {
		const quietGreater = 0x1e
		if values := (operand.Mem{Base: base, Disp: at}); a.bytes == 32 {
			a.VCMPPS(operand.U8(quietGreater), values, a.vector(0), a.vector(1))
			a.VMOVMSKPS(a.vector(1), some.As32())
		} else {
			a.VCMPPS(operand.U8(quietGreater), values, a.vector(0), reg.K1)
			a.KMOVW(reg.K1, some.As32())
		}
		a.SHLQ(operand.U8(a.bytes/4), all)
		a.ORQ(some, all)
	}
	a.Store(all, a.ReturnIndex(0))
	a.end()
}

// loop assigns vector registers itself, because avo does not spill. When they
// run out, it gives up the one whose value is needed last.
type loop struct {
	*assembler
	order          []*value
	now            int
	held           []*value // by register; the last register is kept for masks
	spilled        map[*value]operand.Mem
	bases, strides map[param]reg.Register
	scratch        reg.Register
}

func (l *loop) nextUse(v *value, from int) int {
	if i := slices.IndexFunc(l.order[from:], func(user *value) bool { return slices.Contains(user.args, v) }); i >= 0 {
		return from + i
	}
	return math.MaxInt
}

// claim returns a register for v whose value is not needed at or after from,
// or else the one that can best wait in memory.
func (l *loop) claim(v *value, from int) reg.Register {
	best, latest := 0, -1
	for i, other := range l.held {
		next := math.MaxInt
		if other != nil {
			next = l.nextUse(other, from)
		}
		if other != nil && next != math.MaxInt && slices.Contains(l.order[l.now].args, other) {
			continue
		}
		if next > latest {
			best, latest = i, next
		}
	}
	evicted := l.held[best]
	if _, saved := l.spilled[evicted]; latest != math.MaxInt && !saved && evicted.op != opLoad && evicted.op != opConstant {
		l.spilled[evicted] = l.AllocLocal(l.bytes)
		l.VMOVUPS(l.vector(best), l.spilled[evicted])
	}
	l.held[best] = v
	return l.vector(best)
}

// address may clobber the scratch register, so its result must be used at once.
func (l *loop) address(at place) operand.Mem {
	base := l.bases[at.param]
	if at.param.kind != stridedParam || at.plane == 0 {
		return operand.Mem{Base: base, Disp: at.plane*planeBytes + at.ahead*l.bytes}
	}
	l.IMUL3Q(operand.U8(at.plane), l.strides[at.param], l.scratch)
	return operand.Mem{Base: base, Index: l.scratch, Scale: 4, Disp: at.ahead * l.bytes}
}

// anywhere returns v's register, or else where it is in memory.
func (l *loop) anywhere(v *value) operand.Op {
	if i := slices.Index(l.held, v); i >= 0 {
		return l.vector(i)
	}
	return l.inMemory(v)
}

func (l *loop) inMemory(v *value) operand.Mem {
	switch v.op {
	case opConstant:
		return l.constant(math.Float32bits(v.constant))
	case opLoad:
		return l.address(v.at)
	default:
		return l.spilled[v]
	}
}

func (l *loop) inRegister(v *value) reg.Register {
	if i := slices.Index(l.held, v); i >= 0 {
		return l.vector(i)
	}
	r := l.claim(v, l.now)
	l.VMOVUPS(l.inMemory(v), r)
	return r
}

// result claims a register for the current operation, perhaps that of its last
// argument, and returns it with that argument.
func (l *loop) result(last *value) (reg.Register, operand.Op) {
	from := l.anywhere(last)
	return l.claim(l.order[l.now], l.now+1), from
}

// prefetch asks for the next tile's share of a frame's plane. There are too many
// planes, visited too briefly, for the processor to foresee that itself.
func (l *loop) prefetch(at place) {
	if at.param.kind == stridedParam {
		l.PREFETCHT0(l.address(at).Offset(planeBytes))
	}
}

func (l *loop) emit(v *value) {
	switch v.op {
	case opConstant, opLoad: // read where they are needed
	case opStore:
		from := l.inRegister(v.args[0])
		l.VMOVUPS(from, l.address(v.at))
	case opSqrt:
		dst, from := l.result(v.args[0])
		l.VSQRTPS(from, dst)
	case opRoughInverseSqrt:
		if dst, from := l.result(v.args[0]); l.bytes == 32 {
			l.VRSQRTPS(from, dst)
		} else {
			l.VRSQRT14PS(from, dst)
		}
	case opAbs:
		from := l.inRegister(v.args[0])
		l.VANDPS(l.constant(math.MaxInt32), from, l.claim(v, l.now+1))
	case opMulAdd, opMulSub:
		l.fused(v)
	case opIfLess:
		l.blend(v)
	default:
		first := l.inRegister(v.args[0])
		dst, second := l.result(v.args[1])
		map[operation]func(...operand.Op){
			opAdd: l.VADDPS, opSub: l.VSUBPS, opMul: l.VMULPS, opDiv: l.VDIVPS, opMin: l.VMINPS, opMax: l.VMAXPS,
		}[v.op](second, first, dst)
	}
}

func (l *loop) fused(v *value) {
	x, sum := l.inRegister(v.args[0]), v.args[2]
	var dst reg.Register
	if i := slices.Index(l.held, sum); i >= 0 && l.nextUse(sum, l.now+1) == math.MaxInt && sum != v.args[1] {
		l.held[i], dst = v, l.vector(i)
	} else {
		dst = l.claim(v, l.now)
		l.VMOVUPS(l.anywhere(sum), dst)
	}
	if v.op == opMulAdd {
		l.VFMADD231PS(l.anywhere(v.args[1]), x, dst)
	} else {
		l.VFNMADD231PS(l.anywhere(v.args[1]), x, dst)
	}
}

func (l *loop) blend(v *value) {
	const quietLess = 0x11
	mask := reg.Register(reg.K1)
	if l.bytes == 32 {
		mask = l.vector(l.registers - 1)
	}
	first, no := l.inRegister(v.args[0]), l.inRegister(v.args[3])
	l.VCMPPS(operand.U8(quietLess), l.anywhere(v.args[1]), first, mask)
	dst, yes := l.result(v.args[2])
	if l.bytes == 32 {
		l.VBLENDVPS(mask, yes, no, dst)
	} else {
		l.VBLENDMPS(yes, no, mask, dst)
	}
}
