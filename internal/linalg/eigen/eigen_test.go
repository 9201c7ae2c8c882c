package eigen

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"quasiview/internal/linalg/gemm"
)

func TestLeadingVectorsAreOrthonormalEigenvectors(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Few distinct values make repeated eigenvalues, the hard case.
		values := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1e-9, 1, 1 + 1e-12, 2, 1e6}), 1, 40).Draw(t, "values")
		n, random := len(values), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		a := mat.DenseCopyOf(mat.NewDiagDense(n, values))
		if rapid.Bool().Draw(t, "turned") {
			q := mat.NewDense(n, n, nil)
			q.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, q)
			var qr mat.QR
			qr.Factorize(q)
			qr.QTo(q)
			a.Product(q, mat.NewDiagDense(n, values), q.T())
		}
		s, err := Reduce(gemm.View(n, n, a.RawMatrix().Data))
		if err != nil {
			t.Fatal(err)
		}
		k := rapid.IntRange(1, n).Draw(t, "k")
		v := mat.NewDense(k, n, s.Leading(k).Data)
		var overlap, image, scaled mat.Dense
		overlap.Mul(v, v.T())
		image.Mul(v, a)
		scaled.Mul(mat.NewDiagDense(k, s.Values[:k]), v)
		image.Sub(&image, &scaled)
		if residual := mat.Norm(&image, math.Inf(1)); !(residual <= 1e-10*s.Values[0]+1e-300) || !(math.Abs(mat.Norm(&overlap, 1)-1) < 1e-10) {
			t.Fatalf("residual %g, overlap %g", residual, mat.Norm(&overlap, 1))
		}
	})
}
