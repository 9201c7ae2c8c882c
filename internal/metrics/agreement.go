package metrics

import (
	"math"

	"quasiview/lupchipman"
)

// What an engine must meet, against the reference, to be trusted.
const (
	retarderTolerance = 1e-3
	angleTolerance    = 0.05
	valueTolerance    = 1e-4
	maskTolerance     = 1e-3
)

// Agreement is how closely an engine gives the reference engine's result for
// the same model. Errors are 99.9th percentiles.
type Agreement struct {
	Retarder Figure `json:"retarder_error"` // of the worst element; None without factors
	Angle    Figure `json:"angle_error"`    // of the worst map in degrees
	Value    Figure `json:"value_error"`    // of the worst other map
	// Mask is the share of pixels whose validity differs.
	Mask float64 `json:"mask_mismatch"`
	// WrongNaNs counts the values that are finite on one side only.
	WrongNaNs int `json:"wrong_nans"`
}

// Agree compares an engine's result with the reference engine's.
func Agree(got, want *lupchipman.Result) Agreement {
	a := Agreement{Retarder: None()}
	finite := func(v float32) bool { return Figure(v).Applies() }
	for i, v := range want.Data {
		if finite(v) != finite(got.Data[i]) {
			a.WrongNaNs++
		}
	}
	var misses []float64
	for p, valid := range want.Valid {
		if valid != got.Valid[p] {
			a.Mask += 1 / float64(want.Pixels())
		}
		if valid && len(got.Retarder) > 0 {
			ours, theirs, worst := pixel(got.Retarder, 9, p), pixel(want.Retarder, 9, p), 0.0
			for i := range ours {
				worst = max(worst, math.Abs(ours[i]-theirs[i]))
			}
			if math.IsNaN(worst) {
				a.WrongNaNs++
			}
			misses = append(misses, worst)
		}
	}
	a.Retarder = Quantiles(misses, 0.999)[0]
	// The maps are judged where the reference finds a pixel valid.
	byValidity := *want
	byValidity.D = nil
	for _, m := range lupchipman.Maps() {
		worst := &a.Value
		if m.Info().Unit == "°" {
			worst = &a.Angle
		}
		if miss := Quantiles(MapErrors(got, &byValidity, m, 1), 0.999)[0]; miss > *worst {
			*worst = miss
		}
	}
	return a
}

// Passes reports whether every error is within its tolerance.
func (a Agreement) Passes() bool {
	return !(a.Retarder > retarderTolerance) && a.Angle <= angleTolerance && a.Value <= valueTolerance &&
		a.Mask <= maskTolerance && a.WrongNaNs == 0
}
