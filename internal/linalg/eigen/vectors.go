package eigen

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"quasiview/internal/linalg/gemm"
)

// Leading returns, as rows, orthonormal eigenvectors of the k largest eigenvalues.
func (s *Symmetric) Leading(k int) gemm.Matrix[float64] {
	n, random := len(s.Values), rand.New(rand.NewPCG(1, 1))
	vectors := gemm.New[float64](k, n)
	for i := range k {
		x := vectors.Row(i)
		for j := range x {
			x[j] = random.NormFloat64()
		}
		// Inverse iteration. Taking out the earlier vectors each time gives
		// different ones for equal eigenvalues, as complex data always has.
		for range 3 {
			s.solveShifted(x, s.Values[i]/s.scale)
			for range 2 {
				for earlier := range i {
					floats.AddScaled(x, -floats.Dot(x, vectors.Row(earlier)), vectors.Row(earlier))
				}
				floats.Scale(1/floats.Norm(x, 2), x)
			}
		}
	}
	for step := n - 2; step >= 0; step-- {
		v := s.reflectors.Row(step)[step+1 : n]
		for i := range k {
			x := vectors.Row(i)[step+1:]
			floats.AddScaled(x, -floats.Dot(x, v), v)
		}
	}
	return vectors
}

// solveShifted replaces x by (T − value·I)⁻¹·x. The shift is moved off the
// eigenvalue by a few roundings, or by more if the matrix is still singular.
func (s *Symmetric) solveShifted(x []float64, value float64) {
	n := len(x)
	below, on, above, solution := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for nudge := 1e-15 * max(1, math.Abs(s.Values[0]/s.scale)); !math.IsInf(nudge, 0); nudge *= 16 {
		copy(below, s.off)
		copy(above, s.off)
		copy(solution, x)
		for i, d := range s.diagonal {
			on[i] = d - value - nudge
		}
		if (gonum.Implementation{}).Dgtsv(n, 1, below, on, above, solution, 1) && floats.Norm(solution, 2) < 1e100 {
			copy(x, solution)
			return
		}
	}
}
