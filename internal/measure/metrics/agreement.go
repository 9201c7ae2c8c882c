package metrics

import (
	"math"

	"quasiview/lupchipman"
)

// Limits are the most by which an engine that is trusted may differ from the reference.
var Limits = Agreement{Retarder: 1e-3, Factors: 1e-3, Angle: 0.05, Value: 1e-4, Mask: 1e-3}

// Agreement is how closely an engine gives the reference engine's result for
// the same model. Errors are 99.9th percentiles over the valid pixels.
type Agreement struct {
	Retarder Figure `json:"retarder_error"` // of the worst element; None without factors
	// Factors is the error of D and of XDYᵀ, since the signs of X and Y are free.
	Factors Figure `json:"factor_error"`
	Angle   Figure `json:"angle_error"` // of the worst map in degrees
	Value   Figure `json:"value_error"` // of the worst other map
	// Mask is the share of pixels whose validity differs.
	Mask Figure `json:"mask_mismatch"`
	// WrongNaNs counts the values that are finite on one side only.
	WrongNaNs int `json:"wrong_nans"`
}

// Agree compares an engine's result with the reference engine's, which must
// have factors if that one has.
func Agree(got, want *lupchipman.Result) Agreement {
	var a Agreement
	for _, planes := range [][2][]float32{{got.Data, want.Data}, {got.Retarder, want.Retarder}, {got.X, want.X}, {got.D, want.D}, {got.Y, want.Y}} {
		for i, v := range planes[0] {
			if Figure(v).Applies() != Figure(planes[1][i]).Applies() {
				a.WrongNaNs++
			}
		}
	}
	var retarder, factors []float64
	for p, valid := range want.Valid {
		if valid != got.Valid[p] {
			a.Mask += 1 / Figure(want.Pixels())
		}
		if valid && len(got.Retarder) > 0 {
			retarder = append(retarder, farthest(pixel(got.Retarder, 9, p), pixel(want.Retarder, 9, p)))
		}
		if valid && len(got.X) > 0 {
			factors = append(factors, max(farthest(pixel(got.D, 3, p), pixel(want.D, 3, p)), farthest(product(got, p), product(want, p))))
		}
	}
	a.Retarder, a.Factors = Quantiles(retarder, 0.999)[0], Quantiles(factors, 0.999)[0]
	// The maps are judged where the reference finds a pixel valid.
	byValidity := *want
	byValidity.D = nil
	for _, m := range lupchipman.Maps() {
		worst := &a.Value
		if m.Info().Unit == "°" {
			worst = &a.Angle
		}
		*worst = worse(*worst, Quantiles(mapErrors(got, &byValidity, m), 0.999)[0])
	}
	return a
}

func farthest(a, b [9]float64) (distance float64) {
	for i := range a {
		distance = max(distance, math.Abs(a[i]-b[i]))
	}
	return distance
}

// product is a pixel's XDYᵀ.
func product(r *lupchipman.Result, p int) (a [9]float64) {
	x, d, y := pixel(r.X, 9, p), pixel(r.D, 3, p), pixel(r.Y, 9, p)
	for i := range a {
		for k := range 3 {
			a[i] += x[i/3*3+k] * d[k] * y[i%3*3+k]
		}
	}
	return a
}

// worse passes over a figure that is None.
func worse(a, b Figure) Figure {
	if b > a || math.IsNaN(float64(a)) {
		return b
	}
	return a
}

// Worst returns the worse of each pair of figures.
func (a Agreement) Worst(b Agreement) Agreement {
	return Agreement{
		worse(a.Retarder, b.Retarder), worse(a.Factors, b.Factors), worse(a.Angle, b.Angle), worse(a.Value, b.Value),
		worse(a.Mask, b.Mask), max(a.WrongNaNs, b.WrongNaNs),
	}
}

// Passes reports whether every error is within its limit.
func (a Agreement) Passes() bool { return a.Worst(Limits) == Limits }
