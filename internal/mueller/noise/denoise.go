package noise

import (
	"quasiview/internal/engine/cpu"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// Denoiser is an edge-avoiding à-trous filter (Dammertz and others, 2010). Each
// tap counts as far as it differs from its pixel by no more than their noise.
// All elements share the weights, so a result is a mean of its neighbours'
// matrices, and as physical as they are. M11 is left as it is.
type Denoiser struct {
	// Strength scales the differences that pass for noise. The usual one is 1.
	Strength float64

	smoother       cpu.Smoother
	whiten, colour [15][15]float64
}

// passes have gains for a strength of 1. They were chosen on synthetic tissue.
var passes = [...]cpu.Pass{{Step: 1, Gain: 1.2, Growth: 1}, {Step: 2, Gain: 0.9, Growth: 1.6}, {Step: 5, Gain: 0.6, Growth: 1.6}, {Step: 10, Gain: 0.5, Growth: 1.6}}

// Apply filters f in place, and brings its model up to date.
func (d *Denoiser) Apply(set isa.Set, f *lupchipman.Frame, m *Model) {
	if !m.Known {
		m.Estimate(f)
	}
	if m.clean() {
		return
	}
	scaled := passes
	for i := range scaled {
		scaled[i].Gain /= 15 * d.Strength * d.Strength
	}
	d.whiten, d.colour = m.whitening()
	d.smoother.Apply(set, f, &m.Noise, &d.whiten, &d.colour, scaled[:])
}
