package pipeline

import (
	"context"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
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

// Time returns the median time of Decompose within a budget, and the number of runs.
func (d *Decomposer) Time(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, r Recipe, budget time.Duration) (time.Duration, int, error) {
	return metrics.MedianTime(budget, func() error {
		_, err := d.Decompose(ctx, dst, f, r, nil)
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
