package quasisvd

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxRefine bounds Method.Refine. Jacobi's method converges in fewer sweeps.
const maxRefine = 16

// Method is a model with its settings. The zero value is the exact SVD.
type Method struct {
	Model Model
	// Network holds the weights of a learned model.
	Network *Network
	// Refine is the number of Jacobi sweeps applied to a refinable model's X.
	Refine int
	// Exponential maps the Analytic model's skew-symmetric matrix to X.
	// Networks always use the automatic choice, which they were trained with.
	Exponential Exponential
	// Rank is the number of components that Randomized finds, and that LieNNPair
	// works on at least; zero means all.
	Rank int
}

// Factors are A = X·diag(D)·Yᵀ and R = X·S·Yᵀ. What a model lacks is nil.
type Factors struct {
	X *mat.Dense
	D []float64
	Y *mat.Dense
	R *mat.Dense
}

// String names the method so that refinement cannot be overlooked.
func (m Method) String() string {
	switch m.Refine {
	case 0:
		return m.Model.String()
	case 1:
		return m.Model.String() + " + 1 Jacobi sweep"
	default:
		return fmt.Sprintf("%v + %d Jacobi sweeps", m.Model, m.Refine)
	}
}

// Check reports why m cannot factorise a matrix whose shorter side is size.
func (m Method) Check(size int) error {
	switch {
	case int(m.Model) >= len(models):
		return fmt.Errorf("there is no model number %d", m.Model)
	case m.Refine < 0 || m.Refine > maxRefine:
		return fmt.Errorf("%d Jacobi sweeps are out of range; choose 0 to %d", m.Refine, maxRefine)
	case m.Refine > 0 && !m.Model.Info().Refinable:
		return fmt.Errorf("%v cannot be refined; Jacobi sweeps apply to analytic, lienn, lienn-rnn and lienn-pair", m.Model)
	case m.Rank < 0 || m.Rank > size:
		return fmt.Errorf("rank %d is out of range; choose 1 to %d", m.Rank, size)
	case !m.Model.Learned():
		return nil
	case m.Network == nil:
		return fmt.Errorf("%v needs weights", m.Model)
	case m.Network.Model != m.Model.Trained():
		return fmt.Errorf("the weights are for %v, not %v; choose that model or other weights", m.Network.Model, m.Model)
	case m.Network.Size != size && (m.Model.FixedSize() || m.Network.Size <= 3 && size > 3):
		return fmt.Errorf("the weights are for %d×%[1]d matrices, not %d×%[2]d; train weights for this size", m.Network.Size, size)
	}
	return nil
}

// Factorize factorises a, whose elements must be finite.
func (m Method) Factorize(a mat.Matrix) (Factors, error) {
	rows, cols := a.Dims()
	if err := m.Check(min(rows, cols)); err != nil {
		return Factors{}, err
	}
	if rows <= cols {
		return m.factorizeWide(mat.DenseCopyOf(a))
	}
	f, err := m.factorizeWide(mat.DenseCopyOf(a.T()))
	f.X, f.Y = f.Y, f.X
	if f.R != nil {
		f.R = mat.DenseCopyOf(f.R.T())
	}
	return f, err
}

func (m Method) factorizeWide(a *mat.Dense) (Factors, error) {
	if norm := frobenius(a); math.IsNaN(norm) || math.IsInf(norm, 0) {
		return Factors{}, errors.New("the matrix has elements that are not finite")
	}
	rows, cols := a.Dims()
	switch {
	case m.Model == Exact:
		return exact(a)
	case m.Model == Randomized:
		return randomized(a, m.Rank)
	case !m.Model.HasVectors():
		if rows != cols {
			return Factors{}, fmt.Errorf("%v takes square matrices only", m.Model)
		}
		outputs := m.Network.outputs(a)
		if m.Model.HasRotation() {
			return Factors{R: mat.NewDense(rows, rows, outputs)}, nil
		}
		return Factors{D: learnedValues(a, outputs)}, nil
	case m.Model.Learned() || rows == cols:
		return m.fromLeft(a)
	}
	// A − Aᵀ needs a square matrix. The rows of zeros that make one are then
	// dropped from X and R, which leaves X with orthonormal rows.
	padded := mat.NewDense(cols, cols, nil)
	padded.Copy(a)
	f, err := m.fromLeft(padded)
	if err != nil {
		return Factors{}, err
	}
	f.X, f.R = mat.DenseCopyOf(f.X.Slice(0, rows, 0, cols)), mat.DenseCopyOf(f.R.Slice(0, rows, 0, cols))
	return f, nil
}

// fromLeft takes X from the model and recovers the other factors.
func (m Method) fromLeft(a *mat.Dense) (Factors, error) {
	x, err := m.left(a)
	if err != nil {
		return Factors{}, err
	}
	return m.recoverFrom(x, a), nil
}

func (m Method) recoverFrom(x, a *mat.Dense) Factors {
	var y mat.Dense
	y.Mul(a.T(), x)
	for range m.Refine {
		jacobiSweep(x, &y)
	}
	rows, cols := a.Dims()
	d, floor := make([]float64, rows), max(1e-12*frobenius(a), 1e-300)
	for k := range d {
		column := y.ColView(k).(*mat.VecDense)
		d[k] = column.Norm(2)
		column.ScaleVec(1/max(d[k], floor), column)
	}
	return Factors{X: x, D: d, Y: &y, R: compose(x, d, &y, rows == cols && reflects(a))}
}

func (m Method) left(a *mat.Dense) (*mat.Dense, error) {
	size, _ := a.Dims()
	var s []float64
	exponential := Automatic
	switch m.Model.Info().Head {
	case FreeHead:
		return mat.NewDense(size, size, m.Network.outputs(a)), nil
	case PairHead:
		var gram mat.Dense
		unit := normalized(a)
		gram.Mul(unit, unit.T())
		return m.Network.Diagonalize(&gram, 1, cmp.Or(m.Rank, size)).whole(), nil
	case LieHead:
		s = m.Network.outputs(a)
	default:
		var skew mat.Dense
		skew.Sub(a, a.T())
		s = upperTriangle(&skew)
	}
	switch m.Model {
	case Analytic:
		exponential = m.Exponential
	case Energy, Hybrid:
		s = minimizeEnergy(a, s)
	default:
	}
	return exponential.of(size, s)
}

// compose returns X·S·Yᵀ, where S turns the weakest component round if flip.
func compose(x *mat.Dense, d []float64, y *mat.Dense, flip bool) *mat.Dense {
	if flip {
		weakest := 0
		for k := range d {
			if d[k] <= d[weakest] {
				weakest = k
			}
		}
		x = mat.DenseCopyOf(x)
		negateColumn(x, weakest)
	}
	var r mat.Dense
	r.Mul(x, y.T())
	return &r
}

func negateColumn(m *mat.Dense, k int) {
	column := m.ColView(k).(*mat.VecDense)
	column.ScaleVec(-1, column)
}

// reflects reports whether the square matrix a has a negative determinant.
func reflects(a *mat.Dense) bool {
	if size, _ := a.Dims(); size == 3 {
		// mat.LogDet also estimates a condition number, which a pixel cannot afford.
		p, q, r := a.RawRowView(0), a.RawRowView(1), a.RawRowView(2)
		return p[0]*(q[1]*r[2]-q[2]*r[1])+p[1]*(q[2]*r[0]-q[0]*r[2])+p[2]*(q[0]*r[1]-q[1]*r[0]) < 0
	}
	magnitude, sign := mat.LogDet(a)
	return sign < 0 && !math.IsInf(magnitude, -1)
}

// frobenius is the norm of a matrix whose rows are adjacent in memory.
func frobenius(a *mat.Dense) float64 { return floats.Norm(a.RawMatrix().Data, 2) }

// jacobiSweep rotates each pair of columns of b = AᵀX until they are
// orthogonal, by the smaller angle, and the same columns of x with them.
func jacobiSweep(x, b *mat.Dense) {
	_, size := x.Dims()
	for i := range size {
		for j := i + 1; j < size; j++ {
			p, q := b.ColView(i), b.ColView(j)
			overlap, gap := 2*mat.Dot(p, q), mat.Dot(q, q)-mat.Dot(p, p)
			if overlap == 0 {
				continue
			}
			tan := overlap / (gap + math.Copysign(math.Hypot(gap, overlap), gap))
			cos := 1 / math.Hypot(1, tan)
			for _, m := range []*mat.Dense{x, b} {
				for r := range m.RawMatrix().Rows {
					row := m.RawRowView(r)
					row[i], row[j] = cos*(row[i]-tan*row[j]), cos*(row[j]+tan*row[i])
				}
			}
		}
	}
}
