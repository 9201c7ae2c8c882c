package instrument

import (
	"errors"
	"math"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/sys/parallel"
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

// invert inverts every matrix of the file at path, in place.
func invert(path string, frame *lupchipman.Frame) error {
	parallel.Ranges(frame.Pixels(), 4096, func(start, end int) {
		for p := start; p < end; p++ {
			frame.Set(p, inverse(frame.At(p)))
		}
	})
	if !slices.ContainsFunc(frame.Plane(0, 0), func(v float32) bool { return !math.IsNaN(float64(v)) }) {
		return format.Named(path, errors.New("the calibration matrix cannot be inverted; calibrate the instrument again"))
	}
	return nil
}
