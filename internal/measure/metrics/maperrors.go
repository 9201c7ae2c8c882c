package metrics

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quasiview/lupchipman"
)

// mapErrors returns a map's absolute errors at every pixel where it is well
// defined. Without the exact singular values, which say where the retarder is
// unique, it takes the valid pixels instead.
func mapErrors(got, exact *lupchipman.Result, m lupchipman.Map) []float32 {
	ours, theirs, info := got.Plane(m), exact.Plane(m), m.Info()
	errors := make([]float32, 0, len(ours))
	for p := range ours {
		if miss := math.Abs(info.Difference(float64(ours[p]), float64(theirs[p]))); !math.IsNaN(miss) && Defined(exact, m, p) && wellPosed(exact, p) {
			errors = append(errors, float32(miss))
		}
	}
	return errors
}

// WellPosed reports whether a matrix has one nearest rotation. mapErrors counts
// the pixels that have, valid or not, and where the map is Defined.
func WellPosed(m lupchipman.Matrix) bool {
	block := m.Block()
	if block == nil {
		return false
	}
	d := signedSingularValues([9]float64(block.RawMatrix().Data))
	return uniqueRotation(d[0], d[1], d[2])
}

// signedSingularValues descend, and the last has the determinant's sign. They
// are the roots of the cubic of BBᵀ, which is far quicker than an SVD.
func signedSingularValues(b [9]float64) (d [3]float64) {
	var gram [9]float64
	for e := range gram {
		i, j := e/3*3, e%3*3
		gram[e] = b[i]*b[j] + b[i+1]*b[j+1] + b[i+2]*b[j+2]
	}
	mean := (gram[0] + gram[4] + gram[8]) / 3
	gram[0], gram[4], gram[8] = gram[0]-mean, gram[4]-mean, gram[8]-mean
	radius := math.Sqrt(floats.Dot(gram[:], gram[:]) / 6)
	angle := math.Acos(min(max(determinant(gram)/max(2*radius*radius*radius, 1e-300), -1), 1))
	for i := range d {
		d[i] = math.Sqrt(max(0, mean+2*radius*math.Cos((angle-2*math.Pi*float64(i))/3)))
	}
	d[2] = math.Copysign(d[2], determinant(b))
	return d
}

func determinant(y [9]float64) float64 {
	return y[0]*(y[4]*y[8]-y[5]*y[7]) + y[1]*(y[5]*y[6]-y[3]*y[8]) + y[2]*(y[3]*y[7]-y[4]*y[6])
}

// Defined is false where an angle has no meaning.
func Defined(exact *lupchipman.Result, m lupchipman.Map, p int) bool {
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

func wellPosed(exact *lupchipman.Result, p int) bool {
	if len(exact.D) == 0 {
		return exact.Valid[p]
	}
	// The exact X is a rotation, so Y has the sign of the block's determinant.
	d := pixel(exact.D, 3, p)
	return uniqueRotation(d[0], d[1], determinant(pixel(exact.Y, 9, p))*d[2])
}

// uniqueRotation reports whether the nearest rotation is unique enough for
// float32 code to be held to it. The least singular value is signed.
func uniqueRotation(largest, middle, least float64) bool {
	return largest > 1e-3 && middle+least > 0.02*largest
}
