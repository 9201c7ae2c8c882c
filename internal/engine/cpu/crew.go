package cpu

import (
	"sync"

	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// crew takes a frame's tiles through some kernels on all cores, without allocating.
type crew struct {
	*kernels
	team    parallel.Team
	workers []*worker
	ranges  func(worker, start, end int)
	work    tileWork
}

// tileWork is done for the n pixels from start.
type tileWork interface {
	tile(w *worker, start, n int)
}

// hire readies the crew, and each worker's constants, which fill its tile's planes.
func (c *crew) hire(set isa.Set, constants ...float64) {
	if c.kernels = kernelsFor(set); c.workers == nil {
		for range c.team.Workers() {
			c.workers = append(c.workers, new(worker))
		}
		c.ranges = func(worker, start, end int) {
			for ; start < end; start += tilePixels {
				c.work.tile(c.workers[worker], start, min(tilePixels, end-start))
			}
		}
	}
	c.set(0, constants...)
}

// set changes the constants from number first on.
func (c *crew) set(first int, constants ...float64) {
	for _, w := range c.workers {
		for i, v := range constants {
			w.tile.constants[first+i].fill(float32(v))
		}
	}
}

// tolerate sets the tolerance of the physical test.
func (c *crew) tolerate(tolerance float64) {
	for _, w := range c.workers {
		w.tile.tolerance.fill(float32(tolerance))
	}
}

func (c *crew) run(pixels int, work tileWork) {
	c.work = work
	c.team.Ranges(pixels, chunkPixels, c.ranges)
}

// planesOf returns a tile of a frame, which is a copy if the tile is not whole.
func (w *worker) planesOf(f *lupchipman.Frame, start, n int) strided {
	return Operand{perPixel: f}.at(start, n, &w.in)
}

// putBack completes a change to what planesOf returned.
func (w *worker) putBack(f *lupchipman.Frame, start, n int) {
	if n < tilePixels {
		w.in.scatter(strided{f.Data[start:], f.Pixels()}, 16, n)
	}
}

// crews serve work whose description is made anew for each file.
var crews = sync.Pool{New: func() any { return new(crew) }}
