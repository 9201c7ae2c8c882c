package dataset

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/train"
)

// Roots draws, for each Gram matrix G of a source, an A with AAᵀ = G. It stands
// in for the stack itself, which is what lienn-pair factorises.
func Roots(grams train.Source) train.Source {
	return func(random *rand.Rand) *mat.Dense {
		g := grams(random)
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(g.RawMatrix().Rows, g.RawMatrix().Data), true) {
			return g // It has the same vectors.
		}
		eigen.VectorsTo(g)
		values := eigen.RawValues()
		g.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(values[j], 0)) }, g)
		return g
	}
}
