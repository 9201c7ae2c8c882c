package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quasiview/lupchipman"
)

type matrix = lupchipman.Matrix

// Inverse is Gauss–Jordan elimination with pivoting, without gonum's
// allocations. It gives NaN for a matrix that is singular in float32.
func Inverse(m lupchipman.Matrix) lupchipman.Matrix {
	result, largest := lupchipman.Identity(), 0.0
	for col := range 4 {
		pivot := col
		for row := col + 1; row < 4; row++ {
			if math.Abs(m[row][col]) > math.Abs(m[pivot][col]) {
				pivot = row
			}
		}
		m[col], m[pivot], result[col], result[pivot] = m[pivot], m[col], result[pivot], result[col]
		scale := 1 / m[col][col]
		if largest = max(largest, math.Abs(m[col][col])); !(math.Abs(scale)*largest < 1e6) {
			return result.Scale(math.NaN())
		}
		for j := range 4 {
			m[col][j], result[col][j] = scale*m[col][j], scale*result[col][j]
		}
		for row := range 4 {
			if factor := m[row][col]; row != col {
				for j := range 4 {
					m[row][j] -= factor * m[col][j]
					result[row][j] -= factor * result[col][j]
				}
			}
		}
	}
	return result
}

func trace(m matrix) float64 { return m[0][0] + m[1][1] + m[2][2] + m[3][3] }

func transposed(m matrix) (t matrix) {
	for e := range 16 {
		t[e/4][e%4] = m[e%4][e/4]
	}
	return t
}

// flat is a matrix as a vector, row by row.
type flat [16]float64

func flatten(m matrix) (v flat) {
	for e := range v {
		v[e] = m[e/4][e%4]
	}
	return v
}

func (v *flat) dot(w *flat) (sum float64) {
	for e := range v {
		sum += v[e] * w[e]
	}
	return sum
}

// normalize returns the length that v had.
func (v *flat) normalize() float64 {
	length := math.Sqrt(v.dot(v))
	for e := range v {
		v[e] /= length
	}
	return length
}

// singularValues are in falling order, and NaN for a matrix that is not finite.
func singularValues(m matrix) []float64 {
	var svd mat.SVD
	if v := flatten(m); math.IsNaN(v.dot(&v)*0) || !svd.Factorize(mat.NewDense(4, 4, v[:]), mat.SVDNone) {
		return slices.Repeat([]float64{math.NaN()}, 4)
	}
	return svd.Values(nil)
}

// Conditioning is the least singular value over the greatest.
func Conditioning(m lupchipman.Matrix) float64 {
	values := singularValues(m)
	return values[3] / values[0]
}

// symmetric is a 16×16 matrix, of which the lower triangle is used.
type symmetric [16]flat

// factor replaces k by its Cholesky factor, with reciprocals on the diagonal.
// A trace of regularisation keeps an exact null vector from stopping it.
func (k *symmetric) factor() {
	shift := 0.0
	for i := range k {
		shift += 1e-13 * k[i][i]
	}
	for i := range k {
		for j := 0; j <= i; j++ {
			sum, other := k[i][j], k[j][:j]
			for l, v := range k[i][:j] {
				sum -= v * other[l]
			}
			if k[i][j] = sum * k[j][j]; j == i {
				k[i][i] = 1 / math.Sqrt(sum+shift)
			}
		}
	}
}

// solve replaces v by k⁻¹·v, once k is factored.
func (k *symmetric) solve(v *flat) {
	for i := range k {
		sum := v[i]
		for j, l := range k[i][:i] {
			sum -= l * v[j]
		}
		v[i] = sum * k[i][i]
	}
	for i := 15; i >= 0; i-- {
		x := v[i] * k[i][i]
		for j, l := range k[i][:i] {
			v[j] -= l * x
		}
		v[i] = x
	}
}

// eigenvalues are in rising order.
func (k *symmetric) eigenvalues() []float64 {
	dense := mat.NewSymDense(16, nil)
	for i := range k {
		for j := 0; j <= i; j++ {
			dense.SetSym(i, j, k[i][j])
		}
	}
	var eigen mat.EigenSym
	if math.IsNaN(mat.Sum(dense)*0) || !eigen.Factorize(dense, false) {
		return slices.Repeat([]float64{math.NaN()}, 16)
	}
	return eigen.Values(nil)
}
