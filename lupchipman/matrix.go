package lupchipman

import "math"

// Matrix is a Mueller matrix.
type Matrix [4][4]float64

// Identity returns the matrix of empty space.
func Identity() Matrix { return Depolarizer(1, 1, 1) }

// Mul returns m·n: the element n, followed by m.
func (m Matrix) Mul(n Matrix) Matrix {
	var product Matrix
	for i := range 4 {
		for j := range 4 {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j] + m[i][2]*n[2][j] + m[i][3]*n[3][j]
		}
	}
	return product
}

// Scale returns factor·m.
func (m Matrix) Scale(factor float64) Matrix {
	for i := range 4 {
		for j := range 4 {
			m[i][j] *= factor
		}
	}
	return m
}

// Rotated returns the matrix of the same sample turned counter-clockwise.
func (m Matrix) Rotated(angle float64) Matrix {
	return CircularRetarder(2 * angle).Mul(m).Mul(CircularRetarder(-2 * angle))
}

// Flipped returns the matrix of the sample's mirror image about the x axis.
func (m Matrix) Flipped() Matrix { return Mirror().Mul(m).Mul(Mirror()) }

// Mirror returns the matrix of a reflection at normal incidence.
func Mirror() Matrix { return Depolarizer(1, -1, -1) }

// Depolarizer keeps the given shares of the Stokes parameters Q, U and V.
func Depolarizer(q, u, v float64) Matrix { return Matrix{{1}, {1: q}, {2: u}, {3: v}} }

// CircularRetarder returns a rotator whose circular retardance map is retardance.
func CircularRetarder(retardance float64) Matrix {
	sin, cos := math.Sincos(radians(retardance))
	return Matrix{{1}, {0, cos, -sin}, {0, sin, cos}, {3: 1}}
}

// LinearRetarder returns a wave plate whose slow axis lies at azimuth.
func LinearRetarder(azimuth, retardance float64) Matrix {
	sin, cos := math.Sincos(radians(retardance))
	return Matrix{{1}, {1: 1}, {2: cos, 3: -sin}, {2: sin, 3: cos}}.Rotated(azimuth)
}

// LinearDiattenuator returns a partial polariser that passes most along axis.
func LinearDiattenuator(axis, diattenuation float64) Matrix {
	k := math.Sqrt(1 - diattenuation*diattenuation)
	return Matrix{{1, diattenuation}, {diattenuation, 1}, {2: k}, {3: k}}.Rotated(axis)
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

func atan2Degrees(y, x float64) float64 { return math.Atan2(y, x) * 180 / math.Pi }
