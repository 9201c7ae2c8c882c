package capture

import (
	"math"

	"quasiview/lupchipman"
)

// inverse is Gauss–Jordan elimination with pivoting, without gonum's
// allocations. It gives NaN for a matrix that is singular in float32.
func inverse(m lupchipman.Matrix) lupchipman.Matrix {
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
