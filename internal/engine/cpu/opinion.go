package cpu

import (
	"slices"

	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// rootSteps reach the root of an eigenvalue that is a hundredth of a degree from the negative axis.
const rootSteps = 18

// OtherMaps computes the maps that describe a matrix without Lu–Chipman's order of effects.
// Each is NaN where a pixel has no decomposition. The zero value is ready.
type OtherMaps struct {
	crew
	frame  *lupchipman.Frame
	dst    []float32
	family func(*kernels, *worker)
}

// Purity fills dst with five planes: the entropy, the three indices of purity and the depolarisation index.
func (o *OtherMaps) Purity(set isa.Set, dst []float32, f *lupchipman.Frame) {
	o.apply(set, dst, f, purityOfTile)
}

// Differential fills dst with five planes: the azimuth, linear and circular retardance, diattenuation
// and depolarisation of the matrix's logarithm. They are NaN where it has no real one.
func (o *OtherMaps) Differential(set isa.Set, dst []float32, f *lupchipman.Frame) {
	o.apply(set, dst, f, differentialOfTile)
}

func (o *OtherMaps) apply(set isa.Set, dst []float32, f *lupchipman.Frame, family func(*kernels, *worker)) {
	o.hire(set)
	o.frame, o.dst, o.family = f, dst, family
	o.run(f.Pixels(), o)
	o.frame, o.dst = nil, nil
}

func (o *OtherMaps) tile(w *worker, start, n int) {
	o.normalize(&w.tile, w.planesOf(o.frame, start, n), w.out.strided())
	o.family(o.kernels, w)
	w.out.scatter(strided{o.dst[start:], o.frame.Pixels()}, 5, n)
}

func purityOfTile(k *kernels, w *worker) {
	k.coherency(&w.tile)
	for range hermitianSweeps {
		k.hermitianSweep(&w.tile)
	}
	k.purityMaps(&w.tile, w.out.strided())
}

func differentialOfTile(k *kernels, w *worker) {
	t := &w.tile
	k.balance(t)
	for range squareRoots {
		k.beginRoot(t)
		for step := 0; slices.Contains(t.unsettled[:], 1); step++ {
			if step == rootSteps {
				k.abandonRoot(t)
				break
			}
			k.rootStep(t)
		}
	}
	k.differentialMaps(t, w.out.strided())
}
