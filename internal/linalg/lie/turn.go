package lie

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/parallel"
)

// Turn is the rotation E = exp(W − Wᵀ), for a W with few rows that are not zero.
//
// With U those rows of the identity above those of W, the exponent is UᵀJU for
// J = [0 I; −I 0], and so E = I + UᵀFU for a small F. Where U would have more
// rows than the identity, E itself is kept.
type Turn struct {
	*Workspace
	rows     []int
	u, uT, f matrix
	e        matrix
}

// NewTurn returns the rotation for the W whose given rows are those of w.
func NewTurn(w matrix, rows []int, in *Workspace) Turn {
	t, k, n := Turn{Workspace: in}, w.Rows, w.Cols
	if in.memory = in.memory[:0]; 2*k >= n {
		t.e = kept(t.exponential(w, rows))
		return t
	}
	t.rows, t.u = rows, gemm.NewStaggered(2*k, n)
	for i, row := range rows {
		t.u.Row(i)[row] = 1
		copy(t.u.Row(k+i), w.Row(i))
	}
	t.uT = gemm.Transposed(t.u, 2*k)
	// F is φ(JUUᵀ)·J. A product with J exchanges two halves, and negates one.
	overlap, a := t.lift(t.uT).Data, t.zeros(2*k, 2*k)
	floats.ScaleTo(a.Data[copy(a.Data, overlap[2*k*k:]):], -1, overlap[:2*k*k])
	t.f = kept(t.phi(a))
	for i := range 2 * k {
		row := t.f.Row(i)
		for j := range k {
			row[j], row[k+j] = -row[k+j], row[j]
		}
	}
	return t
}

func kept(m matrix) matrix { return gemm.View(m.Rows, m.Cols, slices.Clone(m.Data)) }

// exponential returns E itself.
func (t Turn) exponential(w matrix, rows []int) matrix {
	n := w.Cols
	if n == 3 {
		return New(n).Forward(UpperTriangle(w, rows))
	}
	s := t.zeros(n, n)
	for r, i := range rows {
		for j, v := range w.Row(r) {
			s.Data[i*n+j] += v
			s.Data[j*n+i] -= v
		}
	}
	e := t.product(s, t.phi(s))
	addToDiagonal(e, 1)
	return e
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
	t.Workspace = &Workspace{Parts: 1} // v may be any columns.
	if t.rows == nil {
		copy(v.Data, t.product(t.e, v).Data)
		return
	}
	t.spread(v, t.product(t.f, t.lift(v)))
}

// Conjugate replaces the symmetric b by EᵀbE.
func (t Turn) Conjugate(b matrix) {
	if t.rows == nil {
		gemm.Mul(b, t.e.T(), t.product(b, t.e))
		return
	}
	// EᵀbE is H + Hᵀ, for H = b/2 + UᵀFᵀ(Ub + UbUᵀFU/2).
	lifted := t.lift(b)
	inner := t.product(t.product(lifted, t.uT), t.f)
	floats.Scale(0.5, inner.Data)
	t.mulAdd(lifted, inner, t.u)
	floats.Scale(2, lifted.Data)
	t.spread(b, t.product(t.f.T(), lifted))
	symmetrize(b)
}

// lift returns U·m.
func (t Turn) lift(m matrix) matrix {
	k := len(t.rows)
	lifted := t.zeros(2*k, m.Cols)
	for i, row := range t.rows {
		copy(lifted.Row(i), m.Row(row))
	}
	t.mulAdd(lifted.RowRange(k, 2*k), t.u.RowRange(k, 2*k), m)
	return lifted
}

// spread adds Uᵀ·m to dst.
func (t Turn) spread(dst, m matrix) {
	k := len(t.rows)
	for i, row := range t.rows {
		floats.Add(dst.Row(row), m.Row(i))
	}
	t.mulAdd(dst, t.uT.ColRange(k, 2*k), m.RowRange(k, 2*k))
}

// symmetrize replaces m by (m + mᵀ)/2, in bands that stay in the cache.
func symmetrize(m matrix) {
	const band, share = 16, 128 // Less is not worth waking a core for.
	parallel.Ranges(m.Rows, share, func(start, end int) {
		for first := start; first < end; first += band {
			for i := first; i < m.Rows; i++ {
				row, at := m.Data[i*m.RowStride:][first:min(first+band, i)], first*m.RowStride+i
				for j, v := range row {
					mean := (v + m.Data[at]) / 2
					row[j], m.Data[at], at = mean, mean, at+m.RowStride
				}
			}
		}
	})
}
