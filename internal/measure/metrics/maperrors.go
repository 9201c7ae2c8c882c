package metrics

import (
	"math"

	"quasiview/lupchipman"
)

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
