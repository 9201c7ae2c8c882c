package metrics

import (
	"math"

	"quasiview/internal/sys/parallel"
)

const ssimRadius = 5

// SSIM returns the structural similarity of two images at each pixel, in an
// 11-pixel Gaussian window with σ = 1.5, mirrored at the edges. dataRange is
// the distance between the least and the greatest possible value.
func SSIM(a, b []float64, width int, dataRange float64) []float64 {
	var moments [5][]float64
	parallel.For(len(moments), func(m int) {
		moment := make([]float64, len(a))
		for i := range moment {
			moment[i] = [...]float64{a[i], b[i], a[i] * a[i], b[i] * b[i], a[i] * b[i]}[m]
		}
		moments[m] = blurAndTranspose(blurAndTranspose(moment, width), len(a)/width)
	})
	c1, c2 := 1e-4*dataRange*dataRange, 9e-4*dataRange*dataRange
	ssim := make([]float64, len(a))
	for i := range ssim {
		meanA, meanB := moments[0][i], moments[1][i]
		squares := meanA*meanA + meanB*meanB
		variances, covariance := moments[2][i]+moments[3][i]-squares, moments[4][i]-meanA*meanB
		ssim[i] = (2*meanA*meanB + c1) * (2*covariance + c2) / ((squares + c1) * (variances + c2))
	}
	return ssim
}

func blurAndTranspose(image []float64, width int) []float64 {
	var window [2*ssimRadius + 1]float64
	total := 0.0
	for i := range window {
		z := float64(i-ssimRadius) / 1.5
		window[i] = math.Exp(-z * z / 2)
		total += window[i]
	}
	height := len(image) / width
	blurred, padded := make([]float64, len(image)), make([]float64, width+2*ssimRadius)
	for y := range height {
		for i := range padded {
			x := (i - ssimRadius + 2*width*ssimRadius) % (2 * width)
			padded[i] = image[y*width+min(x, 2*width-1-x)]
		}
		for x := range width {
			sum := 0.0
			for i, v := range padded[x:][:len(window)] {
				sum += window[i] * v
			}
			blurred[x*height+y] = sum / total
		}
	}
	return blurred
}
