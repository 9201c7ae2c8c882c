package lie

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
)

// Turn is the rotation E = exp(W − Wᵀ), for a W with few rows that are not zero.
//
// With U those rows of the identity above those of W, the exponent is UᵀJU for
// J = [0 I; −I 0], and so E = I + UᵀFU for a small F. Where U would have more
// rows than the identity, E itself is kept.
type Turn struct {
	rows []int
	u, f matrix
	e    matrix
}

// NewTurn returns the rotation for the W whose given rows are those of w.
func NewTurn(w matrix, rows []int) Turn {
	k, n := w.Rows, w.Cols
	if 2*k >= n {
		return Turn{e: New(n).Forward(UpperTriangle(w, rows))}
	}
	u, j := gemm.New[float64](2*k, n), gemm.New[float64](2*k, 2*k)
	copy(u.Data[k*n:], w.Data)
	// ‖w‖ bounds the spectral norm of W, and twice that the exponent's.
	_, exponent := math.Frexp(2 * floats.Norm(w.Data, 2) / taylorNorm)
	squarings := max(0, exponent)
	for i, row := range rows {
		u.Row(i)[row] = 1
		j.Row(i)[k+i], j.Row(k + i)[i] = math.Ldexp(1, -squarings), -math.Ldexp(1, -squarings)
	}
	t := Turn{rows: rows, u: u}
	overlap := t.lift(u.T())
	step, f := product(j, overlap), gemm.New[float64](2*k, 2*k)
	for order := taylorOrder; order >= 1; order-- {
		f = product(step, f)
		floats.Add(f.Data, j.Data)
		floats.Scale(1/float64(order), f.Data)
	}
	for range squarings {
		square := product(product(f, overlap), f)
		floats.AddScaled(square.Data, 2, f.Data)
		f = square
	}
	t.f = f
	return t
}

// UpperTriangle returns the s of W − Wᵀ, for the W whose given rows are those of w.
func UpperTriangle(w matrix, rows []int) []float64 {
	s := make([]float64, Parameters(w.Cols))
	for r, i := range rows {
		for j, v := range w.Row(r) {
			if i != j {
				at, sign := Place(w.Cols, i, j)
				s[at] += sign * v
			}
		}
	}
	return s
}

// Place says where element (i, j) of F(s) is in s, and with which sign.
func Place(size, i, j int) (at int, sign float64) {
	if sign = 1; i > j {
		i, j, sign = j, i, -1
	}
	return Parameters(size) - Parameters(size-i) + j - i - 1, sign
}

// Apply replaces v by E·v.
func (t Turn) Apply(v matrix) {
	if t.rows == nil {
		copy(v.Data, product(t.e, v).Data)
		return
	}
	t.spread(v, product(t.f, t.lift(v)))
}

// Conjugate replaces the symmetric b by EᵀbE.
func (t Turn) Conjugate(b matrix) {
	if t.rows == nil {
		gemm.Mul(b, t.e.T(), product(b, t.e))
		return
	}
	// EᵀbE is H + Hᵀ, for H = b/2 + UᵀFᵀ(Ub + UbUᵀFU/2).
	lifted := t.lift(b)
	inner := product(t.lift(lifted.T()), t.f)
	floats.Scale(0.5, inner.Data)
	gemm.ParallelMulAdd(lifted, inner, t.u)
	change := product(t.f.T(), lifted)
	floats.Scale(2, change.Data)
	t.spread(b, change)
	symmetrize(b)
}

// lift returns U·m.
func (t Turn) lift(m matrix) matrix {
	k := len(t.rows)
	lifted := gemm.New[float64](2*k, m.Cols)
	for i, row := range t.rows {
		for j := range m.Cols {
			lifted.Data[i*m.Cols+j] = m.At(row, j)
		}
	}
	gemm.ParallelMulAdd(lifted.RowRange(k, 2*k), t.u.RowRange(k, 2*k), m)
	return lifted
}

// spread adds Uᵀ·m to dst.
func (t Turn) spread(dst, m matrix) {
	k := len(t.rows)
	for i, row := range t.rows {
		floats.Add(dst.Row(row), m.Row(i))
	}
	gemm.ParallelMulAdd(dst, t.u.RowRange(k, 2*k).T(), m.RowRange(k, 2*k))
}

// symmetrize replaces m by (m + mᵀ)/2, in bands that stay in the cache.
func symmetrize(m matrix) {
	const band = 16
	n := m.Rows
	for first := 0; first < n; first += band {
		for i := first; i < n; i++ {
			for j := first; j < min(first+band, i); j++ {
				mean := (m.Data[i*n+j] + m.Data[j*n+i]) / 2
				m.Data[i*n+j], m.Data[j*n+i] = mean, mean
			}
		}
	}
}

func product(a, b matrix) matrix {
	c := gemm.New[float64](a.Rows, b.Cols)
	gemm.ParallelMulAdd(c, a, b)
	return c
}
