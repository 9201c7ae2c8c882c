package metrics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/lupchipman"
)

// Scores are the paper's metrics, as means over valid pixels, and the azimuth
// error in degrees.
type Scores struct {
	SSIM, XOrthogonality, YOrthogonality, DRelative Figure
	AzimuthMedian, AzimuthP95                       Figure
}

// Score compares got with the exact result. Both must have their factors.
func Score(got, exact *lupchipman.Result) Scores {
	azimuth := Quantiles(MapErrors(got, exact, lupchipman.Azimuth, 1), 0.5, 0.95)
	return Scores{
		SSIM:           retarderSSIM(got, exact),
		XOrthogonality: meanOverValid(exact, got.X, func(p int) float64 { return drift(pixel(got.X, 9, p)) }),
		YOrthogonality: meanOverValid(exact, got.Y, func(p int) float64 { return drift(pixel(got.Y, 9, p)) }),
		DRelative: meanOverValid(exact, got.D, func(p int) float64 {
			d, sigma := pixel(got.D, 3, p), pixel(exact.D, 3, p)
			slices.Sort(d[:3])
			slices.Sort(sigma[:3])
			return floats.Distance(d[:3], sigma[:3], 2) / max(floats.Norm(sigma[:3], 2), 1e-30)
		}),
		AzimuthMedian: azimuth[0], AzimuthP95: azimuth[1],
	}
}

func pixel(planes []float32, count, p int) (values [9]float64) {
	for i := range count {
		values[i] = float64(planes[i*len(planes)/count+p])
	}
	return values
}

// meanOverValid is None where the model lacks the factor or no pixel is valid.
func meanOverValid(exact *lupchipman.Result, factor []float32, value func(p int) float64) Figure {
	if len(factor) == 0 {
		return None()
	}
	sum, count := 0.0, 0.0
	for p, valid := range exact.Valid {
		if valid {
			sum, count = sum+value(p), count+1
		}
	}
	return Figure(sum / count)
}

// drift is ‖FFᵀ − I‖/‖I‖.
func drift(f [9]float64) float64 {
	sum := 0.0
	for i := range 3 {
		for j := range 3 {
			product := f[3*i]*f[3*j] + f[3*i+1]*f[3*j+1] + f[3*i+2]*f[3*j+2]
			if i == j {
				product--
			}
			sum += product * product
		}
	}
	return math.Sqrt(sum / 3)
}

// retarderSSIM averages over the nine elements, with invalid pixels set to zero.
func retarderSSIM(got, exact *lupchipman.Result) Figure {
	n := exact.Pixels()
	mean, a, b := make([]float64, n), make([]float64, n), make([]float64, n)
	for element := range len(got.Retarder) / n {
		for p, valid := range exact.Valid {
			if valid {
				a[p], b[p] = float64(got.Retarder[element*n+p]), float64(exact.Retarder[element*n+p])
			}
		}
		floats.AddScaled(mean, 1.0/9, SSIM(a, b, exact.Width, 2))
	}
	return meanOverValid(exact, got.Retarder, func(p int) float64 { return mean[p] })
}

// MapErrors returns a map's absolute errors at every step-th pixel where it is
// well defined. Without the exact singular values, which say where the
// retarder is unique, it takes the valid pixels instead.
func MapErrors(got, exact *lupchipman.Result, m lupchipman.Map, step int) []float32 {
	ours, theirs, info := got.Plane(m), exact.Plane(m), m.Info()
	errors := make([]float32, 0, len(ours)/step+1)
	for p := 0; p < len(ours); p += step {
		if miss := math.Abs(info.Difference(float64(ours[p]), float64(theirs[p]))); !math.IsNaN(miss) && meaningful(exact, m, p) {
			errors = append(errors, float32(miss))
		}
	}
	return errors
}

func meaningful(exact *lupchipman.Result, m lupchipman.Map, p int) bool {
	if !wellPosed(exact, p) {
		return false
	}
	switch linear := exact.Plane(lupchipman.LinearRetardance)[p]; m {
	case lupchipman.Azimuth:
		return linear > 1 && linear < 177
	case lupchipman.CircularRetardance:
		return linear < 177
	case lupchipman.DiattenuationAxis:
		return exact.Plane(lupchipman.LinearDiattenuation)[p] > 1e-3
	default:
		return true
	}
}

// wellPosed reports whether the nearest rotation is unique enough for float32
// code to be held to it.
func wellPosed(exact *lupchipman.Result, p int) bool {
	if len(exact.D) == 0 {
		return exact.Valid[p]
	}
	// The exact X is a rotation, so Y has the sign of the block's determinant.
	d, y := pixel(exact.D, 3, p), pixel(exact.Y, 9, p)
	sign := y[0]*(y[4]*y[8]-y[5]*y[7]) + y[1]*(y[5]*y[6]-y[3]*y[8]) + y[2]*(y[3]*y[7]-y[4]*y[6])
	return d[0] > 1e-3 && d[1]+sign*d[2] > 0.02*d[0]
}
