package capture

import (
	"slices"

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
	places := make([]int, min(1024, f.Pixels()))
	for i := range places { // The offset within each stretch keeps the sample from being one column.
		places[i] = i*f.Pixels()/len(places) + i*7919%(f.Pixels()/len(places))
	}
	all, lit := pixelsAt(f, places), places[:0]
	for p := range all.Pixels() {
		if m := all.At(p); m != (lupchipman.Matrix{}) && m == m.Scale(1) { // NaN equals nothing.
			lit = append(lit, p)
		}
	}
	l, share := Look{Sample: pixelsAt(all, lit)}, 1/float64(len(lit))
	for e := range 16 {
		l.Filled[e/4][e%4] = slices.ContainsFunc(all.Plane(e/4, e%4), func(v float32) bool { return v > 0 || v < 0 })
	}
	for p := range lit {
		m := l.Sample.At(p)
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

// pixelsAt gathers plane by plane, so that the cache's misses overlap.
func pixelsAt(f *lupchipman.Frame, places []int) *lupchipman.Frame {
	row := lupchipman.NewFrame(len(places), 1)
	for e := range 16 {
		to, from := row.Plane(e/4, e%4), f.Plane(e/4, e%4)
		for i, p := range places {
			to[i] = from[p]
		}
	}
	return row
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
