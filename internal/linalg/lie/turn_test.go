package lie

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
)

func TestATurnIsTheExponential(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	gaussian := func(rows, cols, parts int) (matrix, *mat.Dense) {
		m := gemm.New[float64](rows, cols)
		for i := range m.Data {
			switch m.Data[i] = random.NormFloat64(); {
			case parts == 1 || i/cols%2 == 0:
			case i%2 == 0:
				m.Data[i] = -m.Data[i-cols+1]
			default:
				m.Data[i] = m.Data[i-cols-1]
			}
		}
		return m, mat.NewDense(rows, cols, m.Data)
	}
	for n, parts := range map[int]int{5: 1, 7: 1, 141: 1, 6: 2, 40: 2} { // The least of each kind keeps E itself.
		rows, whole := [][]int{1: {4, 0, 2}, 2: {4, 5, 0, 1}}[parts], mat.NewDense(n, n, nil)
		w, _ := gaussian(len(rows), n, parts)
		for i, row := range rows {
			whole.SetRow(row, w.Row(i))
		}
		var skew, e, wantV, wantB mat.Dense
		skew.Sub(whole, whole.T())
		e.Exp(&skew)
		v, gotV := gaussian(n, 3, 1)
		b, gotB := gaussian(n, n, parts)
		symmetrize(b)
		wantV.Mul(&e, gotV)
		wantB.Product(e.T(), gotB, &e)

		turn := NewTurn(w, rows, &Workspace{Parts: parts})
		turn.Conjugate(b)
		NewTurn(gemm.New[float64](w.Rows, n), rows, turn.Workspace) // The first must outlast this.
		turn.Apply(v)
		if !mat.EqualApprox(gotV, &wantV, 1e-9) || !mat.EqualApprox(gotB, &wantB, 1e-9) {
			t.Errorf("size %d differs from gonum", n)
		}
	}
}
