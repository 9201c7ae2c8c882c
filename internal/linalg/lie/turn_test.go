package lie

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
)

func TestATurnIsTheExponential(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	gaussian := func(rows, cols int) (matrix, *mat.Dense) {
		m := gemm.New[float64](rows, cols)
		for i := range m.Data {
			m.Data[i] = random.NormFloat64()
		}
		return m, mat.NewDense(rows, cols, m.Data)
	}
	for _, n := range []int{5, 7, 41} { // The first keeps E itself.
		rows, whole := []int{4, 0, 2}, mat.NewDense(n, n, nil)
		w, _ := gaussian(len(rows), n)
		for i, row := range rows {
			whole.SetRow(row, w.Row(i))
		}
		var skew, e, wantV, wantB mat.Dense
		skew.Sub(whole, whole.T())
		e.Exp(&skew)
		v, gotV := gaussian(n, 2)
		b, gotB := gaussian(n, n)
		symmetrize(b)
		wantV.Mul(&e, gotV)
		wantB.Product(e.T(), gotB, &e)

		turn := NewTurn(w, rows)
		turn.Apply(v)
		turn.Conjugate(b)
		if !mat.EqualApprox(gotV, &wantV, 1e-9) || !mat.EqualApprox(gotB, &wantB, 1e-9) {
			t.Errorf("size %d differs from gonum", n)
		}
	}
}
