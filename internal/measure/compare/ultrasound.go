package compare

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/render"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
	"quasiview/weights"
)

var ultrasoundColumns = []column{
	{Key: "ssim", Heading: "SSIM", Format: "%.3f"},
	{Key: "x_ort", Heading: "X ort", Format: "%.3f"},
	{Key: "y_ort", Heading: "Y ort", Format: "%.3f"},
	{Key: "d_rel", Heading: "D rel", Format: "%.4f"},
	{Key: "contrast_db", Heading: "contrast dB", Format: "%.1f"},
	{Key: "cutoff", Heading: "cutoff", Format: "%.0f"},
	timeColumn,
}

// StacksHeld is how many stacks are in memory during Add, with the one it is given.
const StacksHeld = 3

// Ultrasound scores clutter filters against the exact one, block by block.
type Ultrasound struct {
	Engine  *engine.Engine
	Methods []quasisvd.Method
	Cutoff  int    // zero takes the exact filter's knee, for every method
	Vessels []bool // the truth, if it is known
	// Progress, if set, hears of each method that is done.
	Progress func(methods int)
	// OnResult, if set, sees each power Doppler picture, in dB of its own peak.
	OnResult func(name string, decibels []float32)

	Table Table
}

// Add scores every method, and no filter at all, on one more block.
func (u *Ultrasound) Add(ctx context.Context, s *clutter.Stack) error {
	products, where := u.Engine.Clutter()
	var exact, got clutter.Result
	truth, cutoff, err := clutter.Filter{Engine: products}.Run(ctx, &exact, s, u.Cutoff)
	if err != nil {
		return err
	}
	u.Table.columns = ultrasoundColumns
	var sigma []float64 // of the Gram matrix
	for _, v := range truth.Values {
		sigma = append(sigma, slices.Repeat([]float64{v * v}, s.Parts())...)
	}
	for i, method := range u.Methods {
		stopwatch := metrics.Stopwatch()
		if _, _, err := (clutter.Filter{Method: method, Engine: products}).Run(ctx, &got, s, cutoff); err != nil {
			return err
		}
		elapsed := metrics.Milliseconds(stopwatch())
		method.Rank = cutoff * s.Parts() // which only rsvd and lienn-pair read
		factors, err := method.FactorizeGram(truth.Gram, s.Parts())
		if err != nil {
			return err
		}
		ssim, contrast := u.score(method.String(), got.Power, &exact)
		e := metrics.FactorErrors(factors, truth.Gram, sigma)
		u.Table.add(i, rowOf(method, where), ssim, e.X, e.Y, e.D, contrast, metrics.Figure(cutoff), elapsed)
		if u.Progress != nil {
			u.Progress(1)
		}
	}
	ssim, contrast := u.score("no filter", s.Power(), &exact)
	none := metrics.None()
	u.Table.add(len(u.Methods), methodRow{Name: "none", Label: "no filter", Where: where}, ssim, none, none, none, contrast, none, none)
	return nil
}

func (u *Ultrasound) score(name string, power []float32, exact *clutter.Result) (ssim, contrast metrics.Figure) {
	if u.OnResult != nil {
		u.OnResult(name, clutter.UnderPeak(power))
	}
	contrast = metrics.None()
	if u.Vessels != nil {
		contrast = metrics.Figure(clutter.Contrast(power, u.Vessels))
	}
	return DopplerSSIM(power, exact), contrast
}

// DopplerSSIM compares power Doppler pictures as they are shown, each under its own peak.
func DopplerSSIM(power []float32, exact *clutter.Result) metrics.Figure {
	shown := func(power []float32) (levels []float64) {
		for _, v := range clutter.UnderPeak(power) {
			levels = append(levels, math.Max(0, float64(v)+render.DopplerRange))
		}
		return levels
	}
	return metrics.Figure(stat.Mean(metrics.SSIM(shown(power), shown(exact.Power), exact.Width, render.DopplerRange), nil))
}

// Filters returns the methods that can filter blocks of that length,
// and whether any is left out for want of weights.
func Filters(library weights.Library, frames int, isComplex bool) (methods []quasisvd.Method, left bool) {
	for _, model := range quasisvd.Models() {
		if clutter.CheckModel(model, isComplex) != nil || model == quasisvd.Energy || model == quasisvd.Hybrid {
			continue
		}
		if method, err := library.Method(model, frames); err == nil {
			methods = append(methods, method)
		} else {
			left = true
		}
	}
	return methods, left
}
