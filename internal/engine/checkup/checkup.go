// Package checkup holds every shader of the gl engine to the reference engine,
// and times it, so that the owner of a GPU can tell whether to trust it.
package checkup

import (
	"context"
	"math"
	"slices"
	"time"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// Engine is one that decomposes frames.
type Engine interface {
	Decompose(context.Context, *lupchipman.Result, *lupchipman.Frame, lupchipman.Options) error
}

// Checkup says what to check.
type Checkup struct {
	GL, CPU       Engine // cpu is only timed, as a yardstick
	Products      clutter.Engine
	Width, Height int           // of the frame that is timed
	Budget        time.Duration // for each timing
}

// Verdict ends every row of a report.
type Verdict struct {
	GL     metrics.Figure `json:"gl_ms"`
	CPU    metrics.Figure `json:"cpu_ms"`
	Passed bool           `json:"passed"`
	Error  string         `json:"error,omitempty"` // if the driver gave no result
}

// ModelCheck is the worse of a model's two shaders, with and without factors.
type ModelCheck struct {
	Model  quasisvd.Model `json:"model"`
	Refine int            `json:"refine"`
	metrics.Agreement
	// Unsteady counts the pixels of the timed frame, which repeats the test
	// card, that differ from the card's own result. A faulty barrier or transfer
	// may show only on a large frame.
	Unsteady int `json:"unsteady_pixels"`
	Verdict
}

// ClutterCheck is the ultrasound filter, whose products have a shader of their own.
type ClutterCheck struct {
	Relative metrics.Figure `json:"relative_error"`
	Verdict
}

// clutterLimit is a few roundings of the float32 that the result is stored in.
const clutterLimit = 1e-6

// Methods lists every model that gl runs, and each that can be refined with one sweep.
func Methods() ([]quasisvd.Method, error) {
	var methods []quasisvd.Method
	for _, model := range quasisvd.Models() {
		if model.Info().Comparison {
			continue
		}
		method, err := weights.Library{}.Method(model, 3)
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
		if method.Refine = 1; model.Info().Refinable {
			methods = append(methods, method)
		}
	}
	return methods, nil
}

// model takes a driver's failure for a finding, not an error.
func (c Checkup) model(ctx context.Context, method quasisvd.Method) ModelCheck {
	none := metrics.None()
	check := ModelCheck{
		Model: method.Model, Refine: method.Refine, Verdict: Verdict{GL: none, CPU: none},
		Agreement: metrics.Agreement{Retarder: none, Factors: none, Angle: none, Value: none, Mask: none},
	}
	if err := c.measureModel(ctx, &check, method); err != nil {
		check.Error = err.Error()
	}
	check.Passed = check.Error == "" && check.Passes() && check.Unsteady == 0
	return check
}

func (c Checkup) measureModel(ctx context.Context, check *ModelCheck, method quasisvd.Method) (err error) {
	var want, got, large lupchipman.Result
	card, o := phantom.TestCard(), lupchipman.Options{Method: method, Factors: true}
	if err := lupchipman.Decompose(ctx, &want, card, o); err != nil {
		return err
	}
	for _, o.Factors = range []bool{true, false} {
		if err := c.GL.Decompose(ctx, &got, card, o); err != nil {
			return err
		}
		check.Agreement = check.Worst(metrics.Agree(&got, &want))
	}
	frame := lupchipman.NewFrame(c.Width, c.Height)
	for p := range frame.Pixels() {
		frame.Set(p, card.At(p%card.Pixels()))
	}
	if check.CPU, err = c.time(func() error { return c.CPU.Decompose(ctx, &want, frame, o) }); err != nil {
		return err
	}
	if check.GL, err = c.time(func() error { return c.GL.Decompose(ctx, &large, frame, o) }); err != nil {
		return err
	}
	check.Unsteady = unsteady(&large, &got)
	return nil
}

func (c Checkup) time(work func() error) (metrics.Figure, error) {
	median, _, err := metrics.MedianTime(c.Budget, work)
	if err != nil {
		return metrics.None(), err
	}
	return metrics.Milliseconds(median), nil
}

func unsteady(large, card *lupchipman.Result) (count int) {
	maps := lupchipman.Maps()
	for p, valid := range large.Valid {
		q := p % card.Pixels()
		if valid != card.Valid[q] || slices.ContainsFunc(maps, func(m lupchipman.Map) bool {
			return math.Float32bits(large.Plane(m)[p]) != math.Float32bits(card.Plane(m)[q])
		}) {
			count++
		}
	}
	return count
}

// clutter checks the exact filter on a small ultrasound phantom.
func (c Checkup) clutter(ctx context.Context) ClutterCheck {
	check := ClutterCheck{Relative: metrics.None(), Verdict: Verdict{GL: metrics.None(), CPU: metrics.None()}}
	if err := c.measureClutter(ctx, &check); err != nil {
		check.Error = err.Error()
	}
	check.Passed = check.Error == "" && check.Relative <= clutterLimit
	return check
}

func (c Checkup) measureClutter(ctx context.Context, check *ClutterCheck) (err error) {
	spec := ultrasound.DefaultPhantom
	spec.Depth, spec.Width, spec.Frames = 53, 47, 75
	stack := &ultrasound.NewPhantom(spec).Stack
	var want, got clutter.Result
	filter := func(dst *clutter.Result, e clutter.Engine) func() error {
		return func() error {
			_, _, err := clutter.Filter{Engine: e}.Run(ctx, dst, stack, 5)
			return err
		}
	}
	if err := filter(&want, clutter.Reference())(); err != nil {
		return err
	}
	if check.CPU, err = c.time(filter(new(clutter.Result), clutter.CPU())); err != nil {
		return err
	}
	if check.GL, err = c.time(filter(&got, c.Products)); err != nil {
		return err
	}
	ours, theirs := make([]float64, len(got.Data)), make([]float64, len(want.Data))
	gemm.Widen(ours, got.Data)
	gemm.Widen(theirs, want.Data)
	check.Relative = metrics.RelativeError(ours, theirs)
	return nil
}
