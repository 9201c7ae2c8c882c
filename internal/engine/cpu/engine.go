// Package cpu is the float32 SIMD engine. It takes a frame through a few short
// stages at a time, in tiles that stay in L1, on all cores.
//
// The stages are generated for AVX-512, AVX2 and plain Go from the formulas in
// the gen folder.
package cpu

//go:generate go run -C gen .

import (
	"context"
	"fmt"

	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// chunkPixels is a worker's helping: long enough for the prefetcher to find
// its streams, short enough to even out the cores.
const chunkPixels = 128 * tilePixels

// Engine decomposes one frame at a time. After the first frame of a size, it
// allocates nothing.
type Engine struct {
	crew
	isa isa.Set

	// The frame in hand.
	frame   *lupchipman.Frame
	dst     *lupchipman.Result
	options lupchipman.Options
	network network
}

// New returns an engine on an instruction set that the processor has.
func New(set isa.Set) *Engine {
	e := &Engine{isa: set}
	e.hire(set)
	return e
}

// Device names the instruction set and the number of cores.
func (e *Engine) Device() string {
	if len(e.workers) == 1 {
		return e.isa.Label() + ", 1 thread"
	}
	return fmt.Sprintf("%s, %d threads", e.isa.Label(), len(e.workers))
}

// Decompose fills dst with the maps of f.
func (e *Engine) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if err := dst.Prepare(f, o); err != nil {
		return err
	}
	if o.Method.Model.Info().Comparison {
		return fmt.Errorf("the cpu engine has no %v", o.Method.Model)
	}
	if n := o.Method.Network; o.Method.Model.Learned() && n != e.network.source {
		e.network = packNetwork(n)
	}
	e.frame, e.dst, e.options = f, dst, o
	e.tolerate(o.PhysicalTolerance())
	e.run(f.Pixels(), e)
	e.frame, e.dst = nil, nil
	dst.ExcludeSaturated(f)
	return ctx.Err()
}

// Close does nothing; the engine holds only memory.
func (e *Engine) Close() {}

func (e *Engine) tile(w *worker, start, n int) { w.decompose(e, start, n) }
