package quasisvd

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/linalg/lie"
	"quasiview/internal/train/loss"
)

const energyIterations = 20

// minimizeEnergy improves s, where X = exp(F(s)), by L-BFGS. The paper's
// singular-value term is left out: it would need the answer.
func minimizeEnergy(a *mat.Dense, start []float64) []float64 {
	size, _ := a.Dims()
	if len(start) == 0 {
		return start
	}
	unit := normalized(a)
	var product mat.Dense
	product.Mul(unit, unit.T())
	gram, dx := gemm.View(size, size, product.RawMatrix().Data), gemm.New[float64](size, size)
	exp, energy := lie.New(size), loss.NewFactor(size, loss.Weights{OffDiagonal: 1, Orthogonality: 1})

	best, lowest := slices.Clone(start), energy.Evaluate(dx, exp.Forward(start), gram, nil)
	evaluate := func(s []float64) float64 {
		value := energy.Evaluate(dx, exp.Forward(s), gram, nil)
		if value < lowest {
			lowest = value
			copy(best, s)
		}
		return value
	}
	problem := optimize.Problem{Func: evaluate, Grad: func(ds, s []float64) {
		evaluate(s)
		exp.Backward(ds, dx)
	}}
	// A line search that stalls ends with an error, and the best point stands.
	_, _ = optimize.Minimize(problem, start,
		&optimize.Settings{MajorIterations: energyIterations, GradientThreshold: 1e-8}, &optimize.LBFGS{})
	return best
}
