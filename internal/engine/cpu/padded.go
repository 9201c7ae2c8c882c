package cpu

import (
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// padded is planes whose rows lie end to end, between margins that hold zeros.
type padded struct {
	data           []float32
	margin, stride int
}

// resize keeps the values if the size is the same.
func (p *padded) resize(planes, pixels, margin int) {
	margin = (margin + 2*tilePixels) / tilePixels * tilePixels
	// An odd number of cache lines keeps the planes from competing for one set of the cache.
	if stride := (pixels+tilePixels-1)/tilePixels*tilePixels + 2*margin + 16; stride != p.stride || len(p.data) != planes*stride {
		*p = padded{memory.Resized(p.data, planes*stride), margin, stride}
		clear(p.data)
	}
}

func (p *padded) at(pixel int) strided { return strided{p.data[p.margin+pixel:], p.stride} }

// trim zeroes what a last, partial tile has written beyond the frame.
func (p *padded) trim(start, n int) {
	for i := 0; n < tilePixels && i < len(p.data)/p.stride; i++ {
		clear(p.at(start).plane(i)[n:])
	}
}

// numberColumns makes one plane of each pixel's column.
func (p *padded) numberColumns(width, pixels, margin int) {
	p.resize(1, pixels, margin)
	for x := range width {
		p.data[p.margin+x] = float32(x)
	}
	for row := width; row < pixels; row += width {
		copy(p.data[p.margin+row:][:width], p.data[p.margin:])
	}
}

// exclude sets blank to NaN where a pixel is saturated.
func (w *worker) exclude(f *lupchipman.Frame, start, n int) {
	clear(w.tile.blank[:])
	for i := 0; i < n && len(f.Saturated) > 0; i++ {
		if f.Saturated[start+i] {
			w.tile.blank[i] = nan
		}
	}
}

// Noise is a frame's, as the filters take it.
type Noise struct {
	// Covariance is that of the 15 elements over M11, where Law is 1.
	Covariance [15][15]float64
	// Law is a + b/M11 + c/M11²: noise that grows with the signal, shot noise and read noise.
	Law [3]float64
	// Left is the share of each pixel's variance that filters have left. It is empty before any has run.
	Left []float32
}

func (n *Noise) leftAt(dst *plane, start, count int) {
	if dst.fill(1); len(n.Left) > 0 {
		copy(dst[:count], n.Left[start:])
	}
}
