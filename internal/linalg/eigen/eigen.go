// Package eigen finds every eigenvalue of a symmetric matrix, and only as many
// eigenvectors as are asked for. A clutter filter needs a few of hundreds, and
// finding them all would take most of its time.
package eigen

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"quasiview/internal/linalg/gemm"
)

// Symmetric is a matrix reduced to tridiagonal form, T = QᵀAQ.
type Symmetric struct {
	// Values are the eigenvalues, largest first.
	Values []float64

	scale         float64 // T is kept divided by it, far from overflow and underflow
	diagonal, off []float64
	// reflectors has in row k the vector v of Q's factor I − v·vᵀ, which is zero up to k.
	reflectors gemm.Matrix[float64]
}

// Reduce analyses a symmetric matrix with finite elements, of which it reads the upper triangle.
func Reduce(a gemm.Matrix[float64]) (*Symmetric, error) {
	n := a.Rows
	s := &Symmetric{
		diagonal: make([]float64, n), off: make([]float64, n), scale: 1e-300,
		reflectors: gemm.New[float64](n, (n+gemm.RowStep-1)&^(gemm.RowStep-1)),
	}
	for i := range n {
		for _, v := range a.Row(i)[i:] {
			if math.Abs(v) > s.scale {
				s.scale = math.Abs(v)
			}
		}
	}
	for i := range n {
		floats.ScaleTo(s.reflectors.Row(i)[i:n], 1/s.scale, a.Row(i)[i:])
	}
	s.tridiagonalize()
	s.Values = slices.Clone(s.diagonal)
	if !(gonum.Implementation{}).Dsterf(n, s.Values, slices.Clone(s.off)) {
		return nil, errors.New("the eigenvalues did not converge")
	}
	slices.Reverse(s.Values)
	floats.Scale(s.scale, s.Values)
	return s, nil
}

// tridiagonalize is Householder's method. Each step's update, A −= v·wᵀ + w·vᵀ,
// waits for the next step's product with A, so that the matrix is read only once.
// Only its upper triangle is kept, above zeros.
func (s *Symmetric) tridiagonalize() {
	a := s.reflectors
	v, w, product := make([]float64, a.Cols), make([]float64, a.Cols), make([]float64, a.Cols)
	for k := range a.Rows {
		next := a.Row(k)
		gemm.UpdateDot(next, v, w, v, product, w[k], v[k], 0)
		s.diagonal[k] = next[k]
		clear(next[:k+1])
		if k+1 == a.Rows {
			return
		}
		s.off[k] = reflector(next[k+1:])
		clear(product)
		for i := k + 1; i < a.Rows; i++ {
			v[i-1], w[i-1] = 0, 0 // With these spent, a row can start early and keep its zeros.
			from := i &^ (gemm.RowStep - 1)
			row, above := a.Data[i*a.Cols+from:(i+1)*a.Cols], product[i]
			product[i] = above + gemm.UpdateDot(row, v[from:], w[from:], next[from:], product[from:], w[i], v[i], next[i])
		}
		copy(v, next)
		floats.AddScaledTo(w, product, -floats.Dot(product, v)/2, v)
	}
}

// reflector replaces x by the v for which I − v·vᵀ takes x to (first, 0, …).
func reflector(x []float64) (first float64) {
	length := math.Sqrt(floats.Dot(x, x))
	if length < 1e-150 {
		clear(x)
		return 0
	}
	first = -math.Copysign(length, x[0])
	x[0] -= first
	floats.Scale(1/math.Sqrt(length*math.Abs(x[0])), x)
	return first
}
