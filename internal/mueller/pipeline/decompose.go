package pipeline

import (
	"context"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/format"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Decomposer takes prepared matrices to maps. It opens each engine once, when a
// recipe first names it. The caller must Close it.
type Decomposer struct {
	Host    engine.Host
	engines map[engine.Kind]*engine.Engine
}

// Engine returns the engine of that kind.
func (d *Decomposer) Engine(kind engine.Kind) (*engine.Engine, error) {
	if d.engines == nil {
		d.engines = map[engine.Kind]*engine.Engine{}
	}
	if d.engines[kind] == nil {
		e, err := engine.Open(kind, d.Host)
		if err != nil {
			return nil, err
		}
		d.engines[kind] = e
	}
	return d.engines[kind], nil
}

// Decompose fills dst with the maps of f, and says where they were computed.
// progress, which may be nil, hears of every pixel done.
func (d *Decomposer) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, r Recipe, progress func(pixels int)) (engine.Where, error) {
	e, err := d.Engine(r.Engine)
	if err != nil {
		return engine.Where{}, err
	}
	if err := affordResult(dst, f.Pixels(), r.Factors); err != nil {
		return engine.Where{}, err
	}
	o := lupchipman.Options{Method: r.Method, Tolerance: r.Tolerance, Factors: r.Factors}
	if e.Where(r.Method.Model).Engine == engine.Reference {
		o.Progress = progress
	} else if progress != nil {
		defer progress(f.Pixels())
	}
	err = e.Decompose(ctx, dst, f, o)
	return e.Where(r.Method.Model), err
}

// Time returns the median time of a recipe within a budget, and the number of
// runs. Its stages, if any, work on a copy of f, whose making is part of the time.
func (d *Decomposer) Time(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, r Recipe, budget time.Duration) (time.Duration, int, error) {
	chain, _, err := r.Prepare.Start(format.Size{Height: f.Height, Width: f.Width})
	if err != nil {
		return 0, 0, err
	}
	prepared, staged := &prepare.Frame{}, len(r.Prepare.Applied()) > 0
	fresh := func() *prepare.Frame {
		prepared.Resize(f.Width, f.Height)
		copy(prepared.Data, f.Data)
		prepared.Saturated = append(prepared.Saturated, f.Saturated...)
		return prepared
	}
	for range chain.Memory {
		chain.Remember(fresh())
	}
	return metrics.MedianTime(budget, func() error {
		matrices := f
		if staged {
			chain.Apply(fresh())
			matrices = &prepared.Frame
		}
		_, err := d.Decompose(ctx, dst, matrices, r, nil)
		return err
	})
}

// Close releases the engines. They open again when they are needed.
func (d *Decomposer) Close() {
	for _, e := range d.engines {
		e.Close()
	}
	d.engines = nil
}
