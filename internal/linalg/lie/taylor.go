package lie

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
)

const (
	taylorOrder = 9
	// At this norm the first dropped term is below 1e-12, which the squarings
	// can double thirty times before orthogonality suffers.
	taylorNorm = 0.25
)

// taylor is the series by Horner's rule on S/2ⁿ, squared n times. Without the
// scaling, nine terms are far from orthogonal for a large S.
type taylor struct {
	size, squarings int
	scaled          matrix
	steps           []matrix // the identity, each Horner step, each square
	back            [3]matrix
}

// NewTaylor returns the nine-term Taylor series, with scaling and squaring.
func NewTaylor(size int) Exp { return &taylor{size: size, scaled: gemm.New[float64](size, size)} }

func (e *taylor) step(i int) matrix {
	for len(e.steps) <= i {
		e.steps = append(e.steps, gemm.New[float64](e.size, e.size))
	}
	clear(e.steps[i].Data)
	return e.steps[i]
}

func (e *taylor) Forward(s []float64) matrix {
	// ‖s‖ bounds the spectral norm of F(s).
	_, exponent := math.Frexp(floats.Norm(s, 2) / taylorNorm)
	e.squarings = max(0, exponent)
	scale := math.Ldexp(1, -e.squarings)
	for i := range e.size {
		for j := i + 1; j < e.size; j++ {
			e.scaled.Row(i)[j], e.scaled.Row(j)[i] = scale*s[0], -scale*s[0]
			s = s[1:]
		}
	}
	x := e.step(0)
	addToDiagonal(x, 1)
	for i := 1; i <= taylorOrder+e.squarings; i++ {
		next := e.step(i)
		if i <= taylorOrder {
			gemm.ParallelMulAdd(next, e.scaled, x)
			floats.Scale(1/float64(taylorOrder+1-i), next.Data)
			addToDiagonal(next, 1)
		} else {
			gemm.ParallelMulAdd(next, x, x)
		}
		x = next
	}
	return x
}

func (e *taylor) Backward(ds []float64, dx matrix) {
	for i := range e.back {
		if e.back[i].Data == nil {
			e.back[i] = gemm.New[float64](e.size, e.size)
		}
	}
	byStep, byEarlier, byScaled := e.back[0], e.back[1], e.back[2]
	copy(byStep.Data, dx.Data)
	clear(byScaled.Data)
	for i := taylorOrder + e.squarings; i >= 1; i-- {
		earlier := e.steps[i-1]
		clear(byEarlier.Data)
		if i <= taylorOrder {
			floats.Scale(1/float64(taylorOrder+1-i), byStep.Data)
			gemm.ParallelMulAdd(byScaled, byStep, earlier.T())
			gemm.ParallelMulAdd(byEarlier, e.scaled.T(), byStep)
		} else {
			gemm.ParallelMulAdd(byEarlier, byStep, earlier.T())
			gemm.ParallelMulAdd(byEarlier, earlier.T(), byStep)
		}
		byStep, byEarlier = byEarlier, byStep
	}
	for i := range e.size {
		for j := i + 1; j < e.size; j++ {
			ds[0] = math.Ldexp(byScaled.At(i, j)-byScaled.At(j, i), -e.squarings)
			ds = ds[1:]
		}
	}
}
