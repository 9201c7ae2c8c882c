package cpu

import (
	"slices"

	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// Operand is a matrix for each pixel, or one for all.
type Operand struct {
	perPixel *lupchipman.Frame
	uniform  *staging
}

// Uniform is the same matrix at every pixel.
func Uniform(m lupchipman.Matrix) Operand {
	o := Operand{uniform: new(staging)}
	for e := range 16 {
		o.uniform.strided().plane(e).fill(float32(m[e/4][e%4]))
	}
	return o
}

// PerPixel is a frame of matrices. If they are all equal it is Uniform, which
// saves reading them from memory.
func PerPixel(f *lupchipman.Frame) Operand {
	for e := range 16 {
		plane := f.Plane(e/4, e%4)
		if slices.ContainsFunc(plane[1:], func(v float32) bool { return v != plane[0] }) {
			return Operand{perPixel: f}
		}
	}
	return Uniform(f.At(0))
}

// IsUniform reports whether one matrix serves all pixels.
func (o Operand) IsUniform() bool { return o.uniform != nil }

func (o Operand) at(start, n int, spare *staging) strided {
	if o.uniform != nil {
		return o.uniform.strided()
	}
	planes := strided{o.perPixel.Data[start:], o.perPixel.Pixels()}
	if n < tilePixels {
		return spare.gather(planes, n)
	}
	return planes
}

// Transform takes each pixel's matrix I to Left·(I − Dark)·Right.
type Transform struct {
	Left, Dark, Right Operand
	// Peaks, unless it is nil, receives each pixel's greatest element.
	Peaks []float32

	crew  *crew
	frame *lupchipman.Frame
}

// Apply transforms f in place, on all cores. Per-pixel operands must have its size.
func (t *Transform) Apply(set isa.Set, f *lupchipman.Frame) {
	for _, o := range []Operand{t.Left, t.Dark, t.Right} {
		if o.uniform == nil && o.perPixel.Pixels() != f.Pixels() {
			panic("cpu: an operand's size differs from the frame's")
		}
	}
	t.crew, t.frame = crews.Get().(*crew), f
	defer crews.Put(t.crew)
	t.crew.hire(set)
	t.crew.run(f.Pixels(), t)
}

func (t *Transform) tile(w *worker, start, n int) {
	k, planes, signal, half := t.crew.kernels, w.planesOf(t.frame, start, n), asStrided(w.tile.sum[:]), asStrided(w.tile.centre[:])
	k.subtract(signal, strided{w.tile.scale[:], 0}, planes, t.Dark.at(start, n, &w.out))
	k.multiply(half, t.Left.at(start, n, &w.out), signal)
	k.multiply(planes, half, t.Right.at(start, n, &w.out))
	if w.putBack(t.frame, start, n); t.Peaks != nil {
		copy(t.Peaks[start:], w.tile.scale[:n])
	}
}
