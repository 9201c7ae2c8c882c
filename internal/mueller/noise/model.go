// Package noise estimates a frame's noise from the frame itself, filters it in
// space and in time, and carries what is left to the azimuth.
package noise

import (
	"math"
	"sync"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// Model is the noise of the 15 elements over M11. At a pixel, their covariance is
// Covariance times Law at its M11 times its share of Left.
type Model struct {
	cpu.Noise
	Known bool
}

// Reset forgets the model, and keeps its memory.
func (m *Model) Reset() { *m = Model{Noise: cpu.Noise{Left: m.Left[:0]}} }

// clean reports whether the noise is under 1e-4 of M11, and not worth filtering.
func (m *Model) clean() bool { return m.variance() < 1e-8 }

// variance is the mean of the elements', at the frame's median M11.
func (m *Model) variance() (mean float64) {
	for i := range m.Covariance {
		mean += m.Covariance[i][i] / 15
	}
	return mean
}

// whitening returns the Cholesky factor of the covariance, and its inverse. A
// ridge keeps combinations without noise from dominating.
func (m *Model) whitening() (whiten, colour [15][15]float64) {
	ridge := 1e-3*m.variance() + 1e-30
	for i := range colour {
		for j := 0; j <= i; j++ {
			rest := m.Covariance[i][j] - dot(colour[i][:j], colour[j][:j])
			if j < i {
				colour[i][j] = rest / colour[j][j]
			} else {
				colour[i][i] = math.Sqrt(max(rest, 0) + ridge)
			}
		}
		whiten[i][i] = 1 / colour[i][i]
		for j := range i {
			for k := j; k < i; k++ {
				whiten[i][j] -= colour[i][k] * whiten[k][j] / colour[i][i]
			}
		}
	}
	return whiten, colour
}

type propagation struct {
	cpu.Uncertainty
	model Model
}

var propagations = sync.Pool{New: func() any { return new(propagation) }}

// AzimuthUncertainty fills dst with one standard deviation of the exact azimuth,
// in degrees. It estimates the noise if that is not known.
func AzimuthUncertainty(dst []float32, f *lupchipman.Frame, m Model) {
	p := propagations.Get().(*propagation)
	defer propagations.Put(p)
	if p.model = m; !m.Known {
		p.model.Estimate(f)
	}
	set, _ := isa.Choose() // Opening an engine reports a bad choice.
	p.Apply(set, dst, f, &p.model.Noise)
}
