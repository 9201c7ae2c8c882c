package cpu

import (
	"sync"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Mixer adds weighted sums of 16 images to the 16 planes of a frame.
type Mixer struct{ weights []float32 }

// NewMixer takes a row for each plane of the sum, and a column for each image.
func NewMixer(weights mat.Matrix) Mixer {
	var negated mat.Dense // The kernel at hand subtracts.
	negated.Scale(-1, weights)
	return Mixer{gemm.PackLayer(&negated, make([]float64, 16))}
}

type mixScratch struct {
	images, sum, signal, mixed, zero staging
	peak                             plane
}

var mixScratches = sync.Pool{New: func() any { return new(mixScratch) }}

func (s *staging) planes() []plane { return (*[16]plane)(unsafe.Pointer(s))[:] }

// Add also raises each pixel's peak to the greatest of its images. With first
// set, it replaces the sum and the peaks instead.
func (m Mixer) Add(set isa.Set, sum, images *lupchipman.Frame, peaks []float32, first bool) {
	k, pixels := kernelsFor(set), sum.Pixels()
	parallel.Ranges(pixels, chunkPixels, func(from, end int) {
		s := mixScratches.Get().(*mixScratch)
		defer mixScratches.Put(s)
		for start := from; start < end; start += tilePixels {
			n, peak := min(tilePixels, end-start), strided{s.peak[:], 0}
			k.subtract(s.signal.strided(), peak, Operand{perPixel: images}.at(start, n, &s.images), s.zero.strided())
			if first {
				copy(peaks[start:], s.peak[:n])
			}
			for i, highest := 0, peaks[start:][:n]; i < n && !first; i++ {
				highest[i] = ifLess(highest[i], s.peak[i], s.peak[i], highest[i])
			}
			k.dense(s.mixed.planes(), s.signal.planes(), m.weights)
			after := Operand{perPixel: sum}.at(start, n, &s.sum)
			before := after
			if first {
				before = s.zero.strided()
			}
			if k.subtract(after, peak, before, s.mixed.strided()); n < tilePixels {
				s.sum.scatter(strided{sum.Data[start:], pixels}, 16, n)
			}
		}
	})
}
