// Package loss scores a left factor X by the paper's three losses, with their
// gradient. The trainer minimises them over weights, the energy models over X.
package loss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
)

type matrix = gemm.Matrix[float64]

// Weights multiply the terms of the loss. With C = XᵀAAᵀX and dₖ = √Cₖₖ:
type Weights struct {
	Sigma          float64 // ‖sorted d − σ‖²
	OffDiagonal    float64 // the sum of Cᵢⱼ² over i ≠ j
	Orthogonality  float64 // ‖YᵀY − I‖², the sum of Cᵢⱼ²/(CᵢᵢCⱼⱼ) over i ≠ j
	LeftOrthogonal float64 // ‖XᵀX − I‖², which is zero for a Lie model
}

// floor keeps Y finite where a column of AᵀX vanishes.
const floor = 1e-9

// Factor evaluates the loss for one size. It is not safe for concurrent use.
type Factor struct {
	weights   Weights
	gx, c, dc matrix
	inverse   []float64 // 1/Cₖₖ
	rank      []int
}

// NewFactor returns the loss of size×size factors.
func NewFactor(size int, weights Weights) *Factor {
	square := func() matrix { return gemm.New[float64](size, size) }
	return &Factor{
		weights: weights, gx: square(), c: square(), dc: square(),
		inverse: make([]float64, size), rank: make([]int, size),
	}
}

// Evaluate returns the loss of x and sets dx to its gradient. gram is AAᵀ, and
// sigma, which a zero weight leaves unread, the singular values, descending.
func (f *Factor) Evaluate(dx, x, gram matrix, sigma []float64) float64 {
	n, w, c, dc := x.Rows, f.weights, f.c.Data, f.dc.Data
	gemm.Mul(f.gx, gram, x)
	gemm.Mul(f.c, x.T(), f.gx)
	clear(dc)
	for k := range n {
		f.inverse[k] = 1 / (max(c[k*n+k], 0) + floor)
		f.rank[k] = 0
	}
	total := 0.0
	for i := range n {
		for j := range i {
			cij, scale := c[i*n+j], w.Orthogonality*f.inverse[i]*f.inverse[j]
			cosines := 2 * scale * cij * cij
			total += 2*w.OffDiagonal*cij*cij + cosines
			dc[i*n+j] = 2 * (w.OffDiagonal + scale) * cij
			dc[j*n+i] = dc[i*n+j]
			dc[i*n+i] -= cosines * f.inverse[i]
			dc[j*n+j] -= cosines * f.inverse[j]
			if f.inverse[i] < f.inverse[j] {
				f.rank[j]++
			} else {
				f.rank[i]++
			}
		}
	}
	if w.Sigma != 0 {
		for k := range n {
			reciprocal := math.Sqrt(f.inverse[k])
			miss := 1/reciprocal - sigma[f.rank[k]]
			total += w.Sigma * miss * miss
			dc[k*n+k] += w.Sigma * miss * reciprocal
		}
	}
	floats.Scale(2, dc)
	gemm.Mul(dx, f.gx, f.dc)
	if w.LeftOrthogonal != 0 {
		gemm.Mul(f.c, x.T(), x)
		for k := range n {
			c[k*n+k]--
		}
		total += w.LeftOrthogonal * floats.Dot(c, c)
		floats.Scale(4*w.LeftOrthogonal, c)
		gemm.MulAdd(dx, x, f.c)
	}
	return total
}
