package cpu

import (
	"slices"
	"sync"

	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/parallel"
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
}

type transformScratch struct {
	signal, half, frame, operand staging
	peak                         plane
}

var transformScratches = sync.Pool{New: func() any { return new(transformScratch) }}

// Apply transforms f in place, on all cores. Per-pixel operands must have its size.
func (t *Transform) Apply(set isa.Set, f *lupchipman.Frame) {
	k, pixels := kernelsFor(set), f.Pixels()
	for _, o := range []Operand{t.Left, t.Dark, t.Right} {
		if o.uniform == nil && o.perPixel.Pixels() != pixels {
			panic("cpu: an operand's size differs from the frame's")
		}
	}
	parallel.Ranges(pixels, chunkPixels, func(first, end int) {
		s := transformScratches.Get().(*transformScratch)
		defer transformScratches.Put(s)
		for start := first; start < end; start += tilePixels {
			n := min(tilePixels, end-start)
			planes := Operand{perPixel: f}.at(start, n, &s.frame)
			k.subtract(s.signal.strided(), strided{s.peak[:], 0}, planes, t.Dark.at(start, n, &s.operand))
			k.multiply(s.half.strided(), t.Left.at(start, n, &s.operand), s.signal.strided())
			k.multiply(planes, s.half.strided(), t.Right.at(start, n, &s.operand))
			if n < tilePixels {
				s.frame.scatter(strided{f.Data[start:], pixels}, 16, n)
			}
			if t.Peaks != nil {
				copy(t.Peaks[start:], s.peak[:n])
			}
		}
	})
}
