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

// Reduce analyses a symmetric matrix with finite elements.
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
		floats.ScaleTo(s.reflectors.Row(i)[:n], 1/s.scale, a.Row(i))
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
func (s *Symmetric) tridiagonalize() {
	a := s.reflectors
	v, w, product := make([]float64, a.Cols), make([]float64, a.Cols), make([]float64, a.Cols)
	for k := range a.Rows {
		next := a.Row(k)
		gemm.UpdateDot(next, v, w, v, w[k], v[k])
		s.diagonal[k] = next[k]
		clear(next[:k+1])
		if k+1 == a.Rows {
			return
		}
		s.off[k] = reflector(next[k+1:])
		clear(product)
		from := (k + 1) &^ (gemm.RowStep - 1) // next is zero before k+1, so the row can start early.
		for i := k + 1; i < a.Rows; i++ {
			product[i] = gemm.UpdateDot(a.Data[i*a.Cols+from:(i+1)*a.Cols], v[from:], w[from:], next[from:], w[i], v[i])
		}
		v = next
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
