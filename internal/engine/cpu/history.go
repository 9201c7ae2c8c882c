package cpu

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// History averages a frame with earlier ones, wherever they show the same scene.
// It reuses its memory.
type History struct {
	crew
	frames  []*past // the newest first
	spare   []*past
	columns padded
	frame   *lupchipman.Frame
	noise   *Noise
}

// past is a remembered frame.
type past struct {
	padded
	// shift leads from a point of the newest frame to the same point in this one.
	shift     r2.Vec
	distances padded
}

// The history's three kinds of work.
type (
	remembering History
	comparing   History
	blending    History
)

// Forget drops every frame.
func (h *History) Forget() { h.spare, h.frames = append(h.spare, h.frames...), h.frames[:0] }

// Remember adds a frame, and keeps at most that many. shift leads from a point
// of this frame to the same point in the one before.
func (h *History) Remember(set isa.Set, f *lupchipman.Frame, shift r2.Vec, most int) {
	h.hire(set)
	if len(h.frames) == most {
		h.spare, h.frames = append(h.spare, h.frames[most-1]), h.frames[:most-1]
	} else if len(h.spare) == 0 {
		h.spare = append(h.spare, new(past))
	}
	for _, p := range h.frames {
		p.shift = r2.Add(p.shift, shift)
	}
	newest := h.spare[len(h.spare)-1]
	h.spare, h.frames, h.frame, newest.shift = h.spare[:len(h.spare)-1], slices.Insert(h.frames, 0, newest), f, r2.Vec{}
	newest.resize(17, f.Pixels(), f.Width+tilePixels)
	newest.distances.resize(1, f.Pixels(), 2*f.Width+2)
	h.run(f.Pixels(), (*remembering)(h))
}

// Blend replaces the frame that was last remembered by the mean, and sets n.Left.
func (h *History) Blend(n *Noise) {
	f, mean := h.frame, 0.0
	h.set(0, n.Law[:]...)
	for i := range n.Covariance {
		mean += n.Covariance[i][i] / 15
	}
	for i := range n.Covariance {
		h.set(precisionsAt+i, 1/(15*(n.Covariance[i][i]+1e-3*mean+1e-12)))
	}
	h.set(toleranceAt, 4*mean) // M11 is seldom noisier than that.
	h.set(lastColumnAt, float64(f.Width-1))
	h.columns.numberColumns(f.Width, f.Pixels(), 0)
	h.noise, n.Left = n, memory.Resized(n.Left, f.Pixels())
	h.run(f.Pixels(), (*comparing)(h))
	h.run(f.Pixels(), (*blending)(h))
}

func (h *remembering) tile(w *worker, start, n int) {
	w.exclude(h.frame, start, n)
	h.remember(&w.tile, w.planesOf(h.frame, start, n), h.frames[0].at(start))
	h.frames[0].trim(start, n)
}

// fetch sets the tile's centre to what an earlier frame shows there.
func (h *History) fetch(t *tile, p *past, start int) {
	// Within a fiftieth of a pixel, a shift is more likely none than real, and would blur.
	split := func(v float64) (whole int, part float32) {
		if nearest := math.Round(v); math.Abs(v-nearest) < 0.02 {
			v = nearest
		}
		return int(math.Floor(v)), float32(v - math.Floor(v))
	}
	dx, x := split(p.shift.X)
	dy, y := split(p.shift.Y)
	at, width := start+dy*h.frame.Width+dx, h.frame.Width
	if at < -width-tilePixels || at >= h.frame.Pixels() {
		at = -width - tilePixels - 1 // All four corners lie in the margin there.
	}
	// The four corners' weights, and the shift along x.
	for i, weight := range [...]float32{(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y, float32(dx) + x} {
		t.constants[bilinearAt+i].fill(weight)
	}
	t.constants[spreadAt].fill((x*x + (1-x)*(1-x)) * (y*y + (1-y)*(1-y)))
	h.warp(t, p.at(at), p.at(at+1), p.at(at+width), p.at(at+width+1))
}

func (h *comparing) tile(w *worker, start, n int) {
	w.tile.scale = *h.columns.at(start).plane(0)
	for _, p := range h.frames[1:] {
		(*History)(h).fetch(&w.tile, p, start)
		h.distance(&w.tile, h.frames[0].at(start), p.distances.at(start))
		p.distances.trim(start, n)
	}
}

func (h *blending) tile(w *worker, start, n int) {
	t, planes := &w.tile, w.planesOf(h.frame, start, n)
	for i := range 17 {
		t.sum[i] = *h.frames[0].at(start).plane(i)
	}
	t.sum[17], t.scale = plane{}, *h.columns.at(start).plane(0)
	for _, p := range h.frames[1:] {
		t.root = plane{}
		for d, row := &p.distances, start-2*h.frame.Width; row <= start+2*h.frame.Width; row += h.frame.Width {
			h.pool(t, d.at(row-2), d.at(row-1), d.at(row), d.at(row+1), d.at(row+2))
		}
		(*History)(h).fetch(t, p, start)
		h.blend(t, p.distances.at(start))
	}
	h.endBlend(t, planes, planes)
	w.putBack(h.frame, start, n)
	copy(h.noise.Left[start:], t.scale[:n])
}
