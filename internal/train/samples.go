package train

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/sys/parallel"
	"quasiview/quasisvd"
)

// Source draws a square matrix to learn from, which the caller may change. It
// is called from several goroutines, each with a generator of its own.
type Source func(random *rand.Rand) *mat.Dense

// sample is a matrix, scaled to singular values of mean square one, with what
// the loss needs to know about it.
type sample struct {
	features []float64
	gram     []float64 // AAᵀ, for models that give X
	target   []float64 // R for end-to-end models, else the singular values
}

func newSample(n *quasisvd.Network, a *mat.Dense) (sample, error) {
	if norm := floats.Norm(a.RawMatrix().Data, 2); norm > 0 {
		a.Scale(math.Sqrt(float64(n.Size))/norm, a)
	}
	exact, err := exactFactors(n, a)
	if err != nil {
		return sample{}, err
	}
	s := sample{features: n.Features(a), target: exact.D}
	if n.Model.HasVectors() {
		var gram mat.Dense
		gram.Mul(a, a.T())
		s.gram = gram.RawMatrix().Data
	} else if n.Model.HasRotation() {
		s.target = exact.R.RawMatrix().Data
	}
	return s, nil
}

// exactFactors leaves out the vectors of a large matrix, which take nine tenths
// of the time, unless the model is to give R.
func exactFactors(n *quasisvd.Network, a *mat.Dense) (quasisvd.Factors, error) {
	var svd mat.SVD
	if n.Size > 3 && n.Model.HasValues() && svd.Factorize(a, mat.SVDNone) {
		return quasisvd.Factors{D: svd.Values(nil)}, nil
	}
	return quasisvd.Method{}.Factorize(a)
}

// draw fills pool from source. The result depends on the seed alone, not on
// the number of cores.
func (r Recipe) draw(ctx context.Context, pool []sample, n *quasisvd.Network, source Source, seed uint64) error {
	chunk := max(1, 4096/(n.Size*n.Size)/r.specimen()) * r.specimen()
	return parallel.Try((len(pool)+chunk-1)/chunk, func(c int) (err error) {
		random := rand.New(rand.NewPCG(seed, uint64(c)))
		for first := c * chunk; first < min(len(pool), (c+1)*chunk); first += r.specimen() {
			for i, a := range turned(source(random), r.Turns, random) {
				if pool[first+i], err = newSample(n, a); err != nil {
					return err
				}
			}
		}
		return ctx.Err()
	})
}
