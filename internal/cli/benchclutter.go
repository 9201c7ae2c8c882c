package cli

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/sys/memory"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
)

const benchCutoff = 10

// benchClutter times from a stack in memory to the filtered stack in memory.
func (p *Program) benchClutter(ctx context.Context, paths []string, f *benchFlags, asJSON bool) error {
	stack, err := p.benchStack(paths, f.Options)
	if err != nil {
		return err
	}
	e, err := p.openEngine(f.Engine)
	if err != nil {
		return err
	}
	defer e.Close()
	var (
		timings []timing
		result  clutter.Result
	)
	products, where := e.Clutter()
	methods, err := f.methods(stack.Frames, quasisvd.Exact, quasisvd.Randomized)
	if err != nil {
		return err
	}
	for _, method := range methods {
		median, runs, err := metrics.MedianTime(f.budget, func() error {
			_, _, err := clutter.Filter{Method: method, Engine: products}.Run(ctx, &result, stack, min(benchCutoff, stack.Frames-1))
			return err
		})
		if err != nil {
			return err
		}
		timings = append(timings, timing{method.Model, where, method.Refine, metrics.Milliseconds(median), metrics.None(), runs})
	}
	return report(p, asJSON, timings, func(w io.Writer) {
		for _, t := range timings {
			fmt.Fprintf(w, "%d×%d×%d, %v: %.1f ms on %v\n", stack.Depth, stack.Width, stack.Frames, t.method(), t.Median, t.Where)
		}
	})
}

// benchStack is a recording's first block, or noise of the paper's size.
func (p *Program) benchStack(paths []string, o pipeline.Options) (*clutter.Stack, error) {
	stack := new(clutter.Stack)
	if len(paths) == 0 {
		size := ultrasound.DefaultPhantom
		if err := memory.RequireOr(int64(2*4*size.Depth*size.Width*size.Frames), "give a smaller stack"); err != nil {
			return nil, fmt.Errorf("the benchmark's stack: %w", err)
		}
		stack.Resize(size.Depth, size.Width, size.Frames, false)
		for i := range stack.Data {
			stack.Data[i] = rand.Float32()
		}
		return stack, nil
	}
	r, err := p.openRecording(paths[0], o)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if err := r.Afford(r.BlockLength(nil), 2); err != nil {
		return nil, err
	}
	return stack, r.Read(stack, clutter.Block{Frames: r.BlockLength(nil)})
}
