package cpu

import (
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// hermitianSweeps bring a 4×4 matrix to within float32's rounding of diagonal.
const hermitianSweeps = 4

// Cloude sets the negative eigenvalues of coherency matrices to zero, which gives
// the nearest realisable matrices in the Frobenius norm.
type Cloude struct {
	crew
	limit plane

	// The frame in hand.
	frame      *lupchipman.Frame
	correction []float32
}

// NewCloude returns a filter that makes only corrections below the limit.
func NewCloude(set isa.Set, limit float32) *Cloude {
	c := new(Cloude)
	c.hire(set)
	c.tolerate(lupchipman.DefaultTolerance)
	c.limit.fill(limit)
	return c
}

// Apply filters f in place, on all cores, and gives each pixel the correction
// that it needs, ‖M′ − M‖/‖M‖. That is 0 for one that is realisable at the default
// tolerance, and NaN for one that is saturated, not finite or without light.
// Those stay as they are.
func (c *Cloude) Apply(f *lupchipman.Frame, correction []float32) {
	c.frame, c.correction = f, correction
	c.run(f.Pixels(), c)
	c.frame, c.correction = nil, nil
}

func (c *Cloude) tile(w *worker, start, n int) {
	k, t, f, scratch := c.kernels, &w.tile, c.frame, w.out.strided()
	planes := w.planesOf(f, start, n)
	k.normalize(t, planes, scratch)
	k.finite(t, planes)
	k.physical(t)
	if len(f.Saturated) > 0 {
		for i, clipped := range f.Saturated[start:][:n] {
			if clipped {
				t.unknown[i] = nan
			}
		}
	}
	if !t.anyUnphysical() {
		copy(c.correction[start:], t.unknown[:n])
		return
	}
	k.coherency(t)
	for range hermitianSweeps {
		k.hermitianSweep(t)
	}
	k.dropNegative(t, planes, scratch, strided{c.limit[:], 0})
	copy(c.correction[start:], w.out[:n])
	w.putBack(f, start, n)
}

func (t *tile) anyUnphysical() bool {
	for i, valid := range &t.valid {
		if valid+t.unknown[i] == 0 {
			return true
		}
	}
	return false
}
