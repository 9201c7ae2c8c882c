package train

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/quasisvd"
)

// Activations are matrices with a row for each unit and a column for each sample.
type matrix = gemm.Matrix[float64]

// dense is a layer's weights and their gradient.
type dense struct {
	weight, dWeight matrix
	bias, dBias     []float64
}

func newDense(l, gradient quasisvd.Layer) dense {
	if l.Weight == nil {
		return dense{}
	}
	rows, cols := l.Weight.Dims()
	return dense{
		weight: gemm.View(rows, cols, l.Weight.RawMatrix().Data), bias: l.Bias,
		dWeight: gemm.View(rows, cols, gradient.Weight.RawMatrix().Data), dBias: gradient.Bias,
	}
}

func (l dense) forward(out, in matrix) {
	for i, b := range l.bias {
		row := out.Row(i)
		for j := range row {
			row[j] = b
		}
	}
	gemm.ParallelMulAdd(out, l.weight, in)
}

// accumulate adds to the gradient of the weights.
func (l dense) accumulate(dOut, in matrix) {
	gemm.ParallelMulAdd(l.dWeight, dOut, in.T())
	for i := range l.dBias {
		l.dBias[i] += floats.Sum(dOut.Row(i))
	}
}

// backward also adds to the gradient of the input.
func (l dense) backward(dIn, dOut, in matrix) {
	l.accumulate(dOut, in)
	gemm.ParallelMulAdd(dIn, l.weight.T(), dOut)
}

// squash returns v/√(1 + v²) and its derivative.
func squash(v float64) (value, slope float64) {
	r := 1 / math.Sqrt(1+v*v)
	return v * r, r * r * r
}

func gate(v float64) (value, slope float64) {
	value, slope = squash(v)
	return (1 + value) / 2, slope / 2
}

// xavier draws Glorot-uniform weights, and biases with a variance of 1e-6.
func xavier(n *quasisvd.Network, random *rand.Rand) {
	for _, l := range n.Layers() {
		raw := l.Weight.RawMatrix()
		limit := math.Sqrt(6 / float64(raw.Rows+raw.Cols))
		for i := range raw.Data {
			raw.Data[i] = limit * (2*random.Float64() - 1)
		}
		for i := range l.Bias {
			l.Bias[i] = 1e-3 * random.NormFloat64()
		}
	}
}
