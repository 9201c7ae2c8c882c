package cpu

import (
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// Uncertainty carries a frame's noise to its azimuth.
type Uncertainty struct {
	crew
	frame *lupchipman.Frame
	noise Noise
	dst   []float32
}

// Apply fills dst with one standard deviation, in degrees.
func (u *Uncertainty) Apply(set isa.Set, dst []float32, f *lupchipman.Frame, n *Noise) {
	u.hire(set, n.Law[:]...)
	element := func(i int) int { return 4*(i/3+1) + i%3 } // of the block, among the 15
	for i, at := 0, covarianceAt; i < 9; i++ {
		for j := 0; j <= i; j, at = j+1, at+1 {
			if covariance := n.Covariance[element(i)][element(j)]; i == j {
				u.set(at, covariance+1e-13) // Even clean data is rounded.
			} else {
				u.set(at, 2*covariance)
			}
		}
	}
	u.frame, u.noise, u.dst = f, *n, dst
	u.run(f.Pixels(), u)
}

func (u *Uncertainty) tile(w *worker, start, n int) {
	t, planes := &w.tile, w.planesOf(u.frame, start, n)
	u.normalize(t, planes, w.out.strided())
	u.block(t)
	w.nearestRotation(u.kernels)
	u.noise.leftAt(&t.sound, start, n)
	u.uncertainty(t, planes)
	copy(u.dst[start:], t.sound[:n])
}
