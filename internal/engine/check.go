package engine

import (
	"context"
	"fmt"

	"quasiview/internal/metrics"
	"quasiview/internal/phantom"
	"quasiview/lupchipman"
)

// selfCheck tries each shader once before auto relies on it, because a
// driver's compiler can get one of them wrong and the others right.
func (e *Engine) selfCheck(ctx context.Context, o lupchipman.Options) error {
	key := program{o.Method, o.Factors}
	if e.trusted[key] {
		return nil
	}
	var got, want lupchipman.Result
	card, o := phantom.TestCard(), lupchipman.Options{Method: o.Method, Factors: o.Factors}
	if err := e.backend.Decompose(ctx, &got, card, o); err != nil {
		return err
	}
	if err := lupchipman.Decompose(ctx, &want, card, o); err != nil {
		return err
	}
	if !metrics.Agree(&got, &want).Passes() {
		return fmt.Errorf("%s gives wrong results for %v (please report the output of `quasiview devices --check`)",
			e.where.Device, o.Method)
	}
	e.trusted[key] = true
	return nil
}
