package capture

import (
	"math"

	"quasiview/lupchipman"
)

// Look is what a sample of a frame's lit pixels looks like, in shares of them.
type Look struct {
	Sample   *lupchipman.Frame
	Filled   [4][4]bool // the elements that are anywhere a number other than zero
	Physical float64
	Positive float64 // not physical, and with no value clearly negative
	Raw      float64 // positive, and far too large for a matrix
}

// lenient keeps a noisy instrument from being taken for a misread one.
const lenient = 0.02

// Inspect looks at up to a thousand pixels.
func Inspect(f *lupchipman.Frame) Look {
	const most = 1024
	matrices := make([]lupchipman.Matrix, 0, most)
	var filled [4][4]bool
	for i, n := 0, min(most, f.Pixels()); i < n; i++ {
		// The offset within each stretch keeps the sample from being one column.
		m := f.At(i*f.Pixels()/n + i*7919%(f.Pixels()/n))
		for e := range 16 {
			filled[e/4][e%4] = filled[e/4][e%4] || math.Abs(m[e/4][e%4]) > 0
		}
		if m != (lupchipman.Matrix{}) && m == m.Scale(1) { // NaN equals nothing.
			matrices = append(matrices, m)
		}
	}
	l, share := Look{Sample: lupchipman.NewFrame(len(matrices), 1), Filled: filled}, 1/float64(len(matrices))
	for p, m := range matrices {
		l.Sample.Set(p, m)
		if positive, large := likeIntensities(m); m.Physical(lenient) {
			l.Physical += share
		} else if positive {
			if l.Positive += share; large {
				l.Raw += share
			}
		}
	}
	return l
}

// likeIntensities reports whether no value is clearly negative, and whether
// they are too large for a Mueller matrix. Its squares add up to at most
// 4·M11², which a noisy polariser just exceeds.
func likeIntensities(m lupchipman.Matrix) (positive, large bool) {
	least, greatest, squares := 0.0, 0.0, 0.0
	for _, row := range m {
		for _, v := range row {
			least, greatest, squares = min(least, v), max(greatest, v), squares+v*v
		}
	}
	return least >= -0.02*greatest, squares > 4.6*m[0][0]*m[0][0]
}

// Share is that of the sample for which a test holds.
func (l Look) Share(test func(m lupchipman.Matrix) bool) (share float64) {
	for p := range l.Sample.Pixels() {
		if test(l.Sample.At(p)) {
			share += 1 / float64(l.Sample.Pixels())
		}
	}
	return share
}
