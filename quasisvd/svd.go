package quasisvd

import (
	"errors"
	"math/rand/v2"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	powerIterations = 3
	oversampling    = 10
)

// exact is the thin SVD of a wide or square matrix, with X a rotation.
func exact(a *mat.Dense) (Factors, error) {
	x, d, y, err := thinSVD(a)
	return withRotation(x, d, y), err
}

func thinSVD(a *mat.Dense) (x *mat.Dense, d []float64, y *mat.Dense, err error) {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDThin) {
		return nil, nil, nil, errors.New("the SVD did not converge")
	}
	x, y = new(mat.Dense), new(mat.Dense)
	svd.UTo(x)
	svd.VTo(y)
	return x, svd.Values(nil), y, nil
}

// withRotation completes singular vectors to Factors. Going by the
// determinants of X and Y, not of A, makes R a rotation for a singular A too.
func withRotation(x *mat.Dense, d []float64, y *mat.Dense) Factors {
	if x == nil {
		return Factors{}
	}
	rows, cols := x.RawMatrix().Rows, y.RawMatrix().Rows
	if rows == len(d) && reflects(x) {
		negateColumn(x, rows-1)
		negateColumn(y, rows-1)
	}
	return Factors{X: x, D: d, Y: y, R: compose(x, d, y, cols == len(d) && reflects(y))}
}

// randomized is the SVD of Halko, Martinsson and Tropp: the exact SVD of A
// within the range of a random sketch. Its fixed seed makes it repeatable.
func randomized(a *mat.Dense, rank int) (Factors, error) {
	rows, cols := a.Dims()
	if rank == 0 {
		rank = rows
	}
	sketch := mat.NewDense(cols, min(rows, rank+oversampling), nil)
	random := rand.New(rand.NewPCG(1, 1))
	sketch.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, sketch)
	basis := orthonormalProduct(a, sketch)
	for range powerIterations {
		basis = orthonormalProduct(a, orthonormalProduct(a.T(), basis))
	}
	var small, x mat.Dense
	small.Mul(basis.T(), a)
	u, d, y, err := thinSVD(&small)
	if err != nil {
		return Factors{}, err
	}
	x.Mul(basis, u.Slice(0, len(d), 0, rank))
	return withRotation(&x, d[:rank], mat.DenseCopyOf(y.Slice(0, cols, 0, rank))), nil
}

// orthonormalProduct returns the thin Q of a·b = QR.
func orthonormalProduct(a mat.Matrix, b *mat.Dense) *mat.Dense {
	var q mat.Dense
	q.Mul(a, b)
	raw := q.RawMatrix()
	tau, work := make([]float64, raw.Cols), make([]float64, 32*raw.Cols)
	lapack64.Geqrf(raw, tau, work, len(work))
	lapack64.Orgqr(raw, tau, work, len(work))
	return &q
}
