package clutter

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/memory"
	"quasiview/quasisvd"
)

// MaxFrames is the longest block.
const MaxFrames = 2048

// Filter is a model on an engine.
type Filter struct {
	Method quasisvd.Method
	Engine Engine
}

// CheckModel reports why a model cannot filter real or complex stacks.
func CheckModel(model quasisvd.Model, isComplex bool) error {
	switch {
	case !model.HasVectors():
		return fmt.Errorf("%v gives no singular vectors to filter with; choose exact, rsvd, or a model that has X", model)
	case isComplex && model != quasisvd.Exact && model != quasisvd.Randomized && model != quasisvd.LieNNPair:
		return fmt.Errorf("%v is real-valued, like all the paper's models, and this is complex IQ data; choose exact, rsvd or lienn-pair", model)
	}
	return nil
}

// Caution says what a user of a model should know, if anything.
func Caution(model quasisvd.Model) string {
	switch {
	case model == quasisvd.Analytic:
		return "a Gram matrix is symmetric, so analytic gives X = I: it blanks frames, and removes no tissue"
	case model.FixedSize():
		return fmt.Sprintf("on our phantoms, %v removes hardly any tissue; check it with compare before you rely on it", model)
	default:
		return ""
	}
}

// CheckCutoff reports a number of components that cannot be removed.
func CheckCutoff(cutoff, frames int) error {
	if cutoff < 1 || cutoff >= frames {
		return fmt.Errorf("the cutoff %d is out of range for %d frames; choose 1 to %d, or auto", cutoff, frames, frames-1)
	}
	return nil
}

func (f Filter) check(s *Stack) error {
	if s.Frames < 2 || s.Frames > MaxFrames {
		return fmt.Errorf("a block needs 2 to %d frames, not %d", MaxFrames, s.Frames)
	}
	return cmp.Or(CheckModel(f.Method.Model, s.Complex), f.Method.Check(s.Frames))
}

// blame explains products that are not finite.
func (s *Stack) blame() error {
	return cmp.Or(s.CheckFinite(), errors.New("the engine gave a Gram matrix that is not finite; use --engine cpu"))
}

// Analyze factorises a stack's Gram matrix. cutoff is the one that will be
// used, or zero if that is not known yet; only rsvd and lienn-pair gain from knowing it.
func (f Filter) Analyze(ctx context.Context, s *Stack, cutoff int) (*Spectrum, error) {
	if err := f.check(s); err != nil {
		return nil, err
	}
	gram, err := f.Engine.Gram(ctx, s)
	if err != nil {
		return nil, err
	}
	// A sample that is not finite shows in its frame's sum of squares.
	for i := range gram.Rows {
		if !finite(gram.At(i, i)) {
			return nil, s.blame()
		}
	}
	return f.spectrum(gram, s.Parts(), cutoff)
}

// Result is a filtered stack.
type Result struct {
	Stack
	// Power is the power Doppler picture: each pixel's mean squared magnitude.
	Power []float32
}

// Apply fills dst with the stack less its cutoff strongest components.
func (f Filter) Apply(ctx context.Context, dst *Result, s *Stack, spectrum *Spectrum, cutoff int) error {
	if err := CheckCutoff(cutoff, s.Frames); err != nil {
		return err
	}
	basis, err := spectrum.leading(cutoff * s.Parts())
	if err != nil {
		return err
	}
	opposite, n := gemm.New[float64](basis.Rows, basis.Cols), s.columns()
	floats.ScaleTo(opposite.Data, -1, basis.Data)
	columns := gemm.Transposed(basis, gemm.PaddedWidth(basis.Rows))
	dst.Resize(s.Depth, s.Width, s.Frames, s.Complex)
	dst.Power = memory.Resized(dst.Power, s.Pixels())
	return f.Engine.eachRows(ctx, s, func(int) func(int, matrix) error {
		buffer := gemm.New[float64](f.Engine.rows, columns.Cols)
		return func(first int, rows matrix) error {
			weights := buffer.RowRange(0, rows.Rows)
			clear(weights.Data)
			if err := cmp.Or(f.Engine.mulAdd(weights, rows, columns), f.Engine.mulAdd(rows, weights.ColRange(0, basis.Rows), opposite)); err != nil {
				return err
			}
			for i := range rows.Rows {
				squares := gemm.Narrow(dst.Data[(first+i)*n:][:n], rows.Row(i))
				dst.Power[first+i] = float32(squares / float64(s.Frames))
			}
			return nil
		}
	})
}

// Run is Analyze and Apply. A cutoff of zero is chosen by Spectrum.Knee, and
// the one used is returned.
func (f Filter) Run(ctx context.Context, dst *Result, s *Stack, cutoff int) (spectrum *Spectrum, used int, err error) {
	if width := krylovWidth(s, cutoff); f.Method.Model != quasisvd.Randomized || cutoff < 1 || width == 0 {
		spectrum, err = f.Analyze(ctx, s, cutoff)
	} else if err = f.check(s); err == nil {
		spectrum, err = f.Engine.krylov(ctx, s, cutoff, width)
	}
	if err != nil {
		return nil, 0, err
	}
	if cutoff == 0 {
		cutoff = spectrum.Knee()
	}
	return spectrum, cutoff, f.Apply(ctx, dst, s, spectrum, cutoff)
}
