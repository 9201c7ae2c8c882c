package quasisvd

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/lie"
)

// Exponential is a map from skew-symmetric matrices to rotations.
type Exponential uint8

// The maps.
const (
	// Automatic is Rodrigues at 3×3 and Taylor otherwise.
	Automatic Exponential = iota
	// Rodrigues is the closed form of exp(S), for 3×3 only.
	Rodrigues
	// Taylor is exp(S) by nine terms of its series, with scaling and squaring.
	Taylor
	// Cayley is (I − S/2)⁻¹(I + S/2): a rotation that equals exp(S) to second order.
	Cayley
)

// Of returns the rotation for the skew-symmetric matrix s, of which it reads
// only the part above the diagonal.
func (e Exponential) Of(s mat.Matrix) (*mat.Dense, error) {
	rows, cols := s.Dims()
	if rows != cols {
		return nil, fmt.Errorf("a %d×%d matrix is not skew-symmetric", rows, cols)
	}
	return e.of(rows, upperTriangle(s))
}

func (e Exponential) of(size int, s []float64) (*mat.Dense, error) {
	switch {
	case e == Cayley:
		return cayley(size, s)
	case e == Taylor:
		return mat.NewDense(size, size, lie.NewTaylor(size).Forward(s).Data), nil
	case e == Rodrigues && size != 3:
		return nil, errors.New("the Rodrigues formula is for 3×3 matrices; use Taylor or Cayley")
	default:
		return mat.NewDense(size, size, lie.New(size).Forward(s).Data), nil
	}
}

func cayley(size int, s []float64) (*mat.Dense, error) {
	plus := mat.NewDense(size, size, nil)
	for i := range size {
		plus.Set(i, i, 1)
		for j := i + 1; j < size; j++ {
			plus.Set(i, j, s[0]/2)
			plus.Set(j, i, -s[0]/2)
			s = s[1:]
		}
	}
	var x mat.Dense
	if err := x.Solve(mat.DenseCopyOf(plus.T()), plus); err != nil {
		return nil, fmt.Errorf("the Cayley map failed: %w", err)
	}
	return &x, nil
}

func upperTriangle(s mat.Matrix) []float64 {
	size, _ := s.Dims()
	upper := make([]float64, 0, lie.Parameters(size))
	for i := range size {
		for j := i + 1; j < size; j++ {
			upper = append(upper, s.At(i, j))
		}
	}
	return upper
}
