package metrics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/lupchipman"
)

// Scores are the paper's metrics, as means over valid pixels, and the errors of
// the maps that depend on the model, in the maps' units.
type Scores struct {
	SSIM, XOrthogonality, YOrthogonality, DRelative Figure
	AzimuthMedian, AzimuthP95                       Figure
	RetardanceMedian, RetardanceP95                 Figure // linear
	DepolarizationMedian, DepolarizationP95         Figure
}

// Score compares got with the exact result. Both must have their factors.
func Score(got, exact *lupchipman.Result) Scores {
	errors := func(m lupchipman.Map) []Figure { return Quantiles(mapErrors(got, exact, m), 0.5, 0.95) }
	azimuth, retardance, depolarization := errors(lupchipman.Azimuth), errors(lupchipman.LinearRetardance), errors(lupchipman.Depolarization)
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
		RetardanceMedian: retardance[0], RetardanceP95: retardance[1],
		DepolarizationMedian: depolarization[0], DepolarizationP95: depolarization[1],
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
