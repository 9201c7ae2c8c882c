package cpu

import (
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// hermitianSweeps bring a 4×4 matrix to within float32's rounding of diagonal.
const hermitianSweeps = 4

// Cloude sets the negative eigenvalues of coherency matrices to zero, which gives
// the nearest realisable matrices in the Frobenius norm.
type Cloude struct {
	kernels *kernels
	limit   plane
	team    parallel.Team
	workers []*worker
	work    func(worker, first, end int) // made once, because a method value allocates

	// The frame in hand.
	frame      *lupchipman.Frame
	correction []float32
}

// NewCloude returns a filter that makes only corrections below the limit.
func NewCloude(set isa.Set, limit float32) *Cloude {
	c := &Cloude{kernels: kernelsFor(set)}
	c.limit.fill(limit)
	c.work = c.filter
	return c
}

// Apply filters f in place, on all cores, and gives each pixel the correction
// that it needs, ‖M′ − M‖/‖M‖. That is 0 for one that is realisable at the default
// tolerance, and NaN for one that is saturated, not finite or without light.
// Those stay as they are.
func (c *Cloude) Apply(f *lupchipman.Frame, correction []float32) {
	for len(c.workers) < c.team.Workers() {
		w := new(worker)
		w.tile.tolerance.fill(lupchipman.DefaultTolerance)
		c.workers = append(c.workers, w)
	}
	c.frame, c.correction = f, correction
	c.team.Ranges(f.Pixels(), chunkPixels, c.work)
	c.frame, c.correction = nil, nil
}

func (c *Cloude) filter(worker, first, end int) {
	for start := first; start < end; start += tilePixels {
		c.filterTile(c.workers[worker], start, min(tilePixels, end-start))
	}
}

func (c *Cloude) filterTile(w *worker, start, n int) {
	k, t, f, scratch := c.kernels, &w.tile, c.frame, w.out.strided()
	planes := Operand{perPixel: f}.at(start, n, &w.in)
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
	if n < tilePixels {
		w.in.scatter(strided{f.Data[start:], f.Pixels()}, 16, n)
	}
}

func (t *tile) anyUnphysical() bool {
	for i, valid := range &t.valid {
		if valid+t.unknown[i] == 0 {
			return true
		}
	}
	return false
}
