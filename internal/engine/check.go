package engine

import (
	"context"
	"fmt"
	"math"

	"quasiview/internal/metrics"
	"quasiview/internal/phantom"
	"quasiview/lupchipman"
)

// CheckFrame returns a phantom with a few pixels that have no decomposition.
func CheckFrame(width, height int) *lupchipman.Frame {
	spec, f := phantom.Default, new(lupchipman.Frame)
	spec.Width, spec.Height = width, height
	phantom.New(spec).Frame(f, 0)
	f.Set(1, lupchipman.Matrix{})
	f.Set(2, lupchipman.LinearDiattenuator(0, 1))
	f.Set(3, lupchipman.Depolarizer(1, math.NaN(), 1))
	return f
}

// Check measures how closely the engine gives the reference's result.
func (e *Engine) Check(ctx context.Context, f *lupchipman.Frame, o lupchipman.Options) (metrics.Agreement, error) {
	var got, want lupchipman.Result
	if err := e.backend.Decompose(ctx, &got, f, o); err != nil {
		return metrics.Agreement{}, err
	}
	if err := lupchipman.Decompose(ctx, &want, f, o); err != nil {
		return metrics.Agreement{}, err
	}
	return metrics.Agree(&got, &want), nil
}

// selfCheck tries each shader once before auto relies on it, because a
// driver's compiler can get one of them wrong and the others right.
func (e *Engine) selfCheck(ctx context.Context, o lupchipman.Options) error {
	key := program{o.Method, o.Factors}
	if e.trusted[key] {
		return nil
	}
	agreement, err := e.Check(ctx, CheckFrame(61, 43), lupchipman.Options{Method: o.Method, Factors: o.Factors})
	if err != nil {
		return err
	}
	if !agreement.Passes() {
		return fmt.Errorf("%s gives wrong results for %v (please report the output of `quasiview devices --check`)",
			e.where.Device, o.Method)
	}
	e.trusted[key] = true
	return nil
}
