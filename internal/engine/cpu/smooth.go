package cpu

import (
	"image"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Pass is one of an à-trous filter: a 3×3 binomial kernel whose taps lie Step apart.
type Pass struct {
	Step int
	// Gain turns a tap's sum of squares, over its variance, into the distance that is 1 for noise.
	Gain float64
	// Growth allows for the noise that the taps share.
	Growth float64
}

// Smoother filters the elements over M11 with weights that they all share. It reuses its memory.
type Smoother struct {
	taps    [8][2]plane // each one's weight, and its step along x
	offsets [8]int
	crew
	frame             *lupchipman.Frame
	noise             *Noise
	forward, backward [16 * 17]float32
	buffers           [3]padded
	columns           padded
	from, guide, to   *padded
	now               Pass
}

// The smoother's three kinds of work.
type (
	whitening   Smoother
	smoothing   Smoother
	unwhitening Smoother
)

// Apply changes f in place, and sets n.Left. whiten makes the noise independent
// and of variance 1, and colour is its inverse. The first pass compares 3×3 means.
func (s *Smoother) Apply(set isa.Set, f *lupchipman.Frame, n *Noise, whiten, colour *[15][15]float64, passes []Pass) {
	s.hire(set, n.Law[:]...)
	s.frame, s.noise = f, n
	packSquare(&s.forward, whiten)
	packSquare(&s.backward, colour)
	reach := passes[len(passes)-1].Step * (f.Width + 1)
	for i := range s.buffers {
		s.buffers[i].resize(16, f.Pixels(), reach)
	}
	s.columns.numberColumns(f.Width, f.Pixels(), reach)
	a, b, means := &s.buffers[0], &s.buffers[1], &s.buffers[2]
	s.to = a
	s.run(f.Pixels(), (*whitening)(s))
	s.pass(means, a, a, Pass{Step: 1, Growth: 1})
	for guide, i := means, 0; i < len(passes); guide, i = a, i+1 {
		s.pass(b, a, guide, passes[i])
		a, b = b, a
	}
	s.from, n.Left = a, memory.Resized(n.Left, f.Pixels())
	s.run(f.Pixels(), (*unwhitening)(s))
}

// packSquare lays a matrix out as gemm.PackLayer does, with a 16th value that passes through.
func packSquare(dst *[16 * 17]float32, m *[15][15]float64) {
	at := func(out, in int) *float32 {
		return &dst[out/gemm.LayerBlock*gemm.LayerBlock*17+(in+1)*gemm.LayerBlock+out%gemm.LayerBlock]
	}
	for e := range 15 * 15 {
		*at(e/15, e%15) = float32(m[e/15][e%15])
	}
	*at(15, 15) = 1
}

func (s *Smoother) pass(to, from, guide *padded, p Pass) {
	s.to, s.from, s.guide, s.now = to, from, guide, p
	for i, d := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {-1, -1}, {1, -1}, {0, 1}, {-1, 1}, {1, 1}} {
		s.offsets[i] = p.Step * (d.Y*s.frame.Width + d.X)
		s.taps[i][0].fill(0.25 / float32((1+d.X*d.X)*(1+d.Y*d.Y)))
		s.taps[i][1].fill(float32(d.X * p.Step))
	}
	s.set(gainAt, p.Gain)
	s.set(growthAt, p.Growth)
	s.run(s.frame.Pixels(), (*smoothing)(s))
}

func (s *whitening) tile(w *worker, start, n int) {
	t := &w.tile
	w.exclude(s.frame, start, n)
	s.noise.leftAt(&t.scale, start, n)
	s.relative(t, w.planesOf(s.frame, start, n))
	s.dense(t.centre[:16], t.sum[:16], s.forward[:])
	for i := range 16 {
		copy(s.to.at(start).plane(i)[:n], t.centre[i][:])
	}
}

func (s *smoothing) tile(w *worker, start, n int) {
	t := &w.tile
	s.beginTaps(t, s.guide.at(start), s.from.at(start), s.columns.at(start))
	for i, offset := range s.offsets {
		at, tap := start+offset, asStrided(s.taps[i][:])
		switch {
		case s.now.Gain == 0:
			s.plainTap(t, s.from.at(at), s.columns.at(at), tap)
		case s.guide == s.from:
			s.tap(t, s.from.at(at), s.columns.at(at), tap)
		default:
			s.guidedTap(t, s.guide.at(at), s.from.at(at), s.columns.at(at), tap)
		}
	}
	s.endTaps(t, s.to.at(start))
	s.to.trim(start, n)
}

func (s *unwhitening) tile(w *worker, start, n int) {
	t, planes := &w.tile, w.planesOf(s.frame, start, n)
	for i := range 16 {
		t.centre[i] = *s.from.at(start).plane(i)
	}
	s.dense(t.sum[:16], t.centre[:16], s.backward[:])
	s.absolute(t, planes, planes)
	w.putBack(s.frame, start, n)
	copy(s.noise.Left[start:], t.scale[:n])
}
