package lupchipman

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"quasiview/quasisvd"
)

// Pixel is the decomposition of one matrix.
type Pixel struct {
	// Factors are those of the block; all are nil if there is no decomposition.
	Factors quasisvd.Factors
	Valid   bool

	values [len(maps)]float64
}

// Value returns one map's value.
func (p *Pixel) Value(m Map) float64 { return p.values[m] }

// normalized returns m/M11, and whether m has a decomposition.
func (m Matrix) normalized() (Matrix, bool) {
	m11, finite := m[0][0], true
	for i := range 4 {
		for j := range 4 {
			m[i][j] /= m11
			finite = finite && !math.IsNaN(m[i][j]) && !math.IsInf(m[i][j], 0)
		}
	}
	return m, finite && m11 > 0 && r3.Norm2(m.row(0)) < 1
}

// row returns a row without its first element.
func (m Matrix) row(i int) r3.Vec { return r3.Vec{X: m[i][1], Y: m[i][2], Z: m[i][3]} }

// Block returns A, the lower 3×3 block of the normalised m·MD⁻¹, which is what
// the models factorise. It is nil if m has no decomposition.
func (m Matrix) Block() *mat.Dense {
	m, defined := m.normalized()
	if !defined {
		return nil
	}
	x, y, z := m.blockRow(1), m.blockRow(2), m.blockRow(3)
	return mat.NewDense(3, 3, []float64{x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z})
}

// blockRow returns what row i of the normalised m contributes to the block.
func (m Matrix) blockRow(i int) r3.Vec {
	d := m.row(0)
	k := math.Sqrt(1 - r3.Norm2(d))
	along := (r3.Dot(m.row(i), d)/(1+k) - m[i][0]) / (k * k)
	return r3.Add(r3.Scale(1/k, m.row(i)), r3.Scale(along, d))
}

// Proper reports whether m has a block whose determinant is not negative. The
// float32 engines ask it of the few pixels where they cannot tell: quantised
// measurements of dark areas have blocks of rank 2, to within 1e-9.
func (m Matrix) Proper() bool {
	m, defined := m.normalized()
	return defined && r3.Dot(m.blockRow(1), r3.Cross(m.blockRow(2), m.blockRow(3))) >= 0
}

// Physical reports whether a pixel with this matrix is valid at that tolerance.
func (m Matrix) Physical(tolerance float64) bool {
	normalized, _ := m.normalized()
	return m.Proper() && normalized.realizable(tolerance)
}

// Decompose returns every map of m. It always includes the factors.
func (m Matrix) Decompose(o Options) (Pixel, error) {
	var p Pixel
	for i := range p.values {
		p.values[i] = math.NaN()
	}
	p.values[Intensity] = m[0][0]
	a := m.Block()
	if a == nil {
		return p, nil
	}
	var err error
	if p.Factors, err = o.Method.Factorize(a); err != nil {
		return p, err
	}
	p.Valid = m.Physical(o.PhysicalTolerance())
	m, _ = m.normalized()

	d := m.row(0)
	p.values[Diattenuation] = r3.Norm(d)
	p.values[LinearDiattenuation] = math.Hypot(d.X, d.Y)
	p.values[CircularDiattenuation] = math.Abs(d.Z)
	p.values[DiattenuationAxis] = axis(d.Y, d.X)
	p.values[Polarizance] = r3.Norm(r3.Vec{X: m[1][0], Y: m[2][0], Z: m[3][0]})
	if p.Factors.R != nil {
		p.setRetarderMaps(a, p.Factors.R)
	} else {
		p.values[Depolarization] = 1 - floats.Sum(p.Factors.D)/3
	}
	return p, nil
}

// setRetarderMaps uses atan2 forms, which equal the usual arccos ones for a
// rotation, stay precise near 0° and 180°, and are defined for any r.
func (p *Pixel) setRetarderMaps(a, r *mat.Dense) {
	x, y, z := r.RawRowView(0), r.RawRowView(1), r.RawRowView(2)
	circular := atan2Degrees(y[0]-x[1], x[0]+y[1])
	// The retarder is a linear one times a circular one; the azimuth comes
	// from elements 24 and 43 of the linear one.
	sin, cos := math.Sincos(radians(circular))
	p.values[Azimuth] = axis(x[2], z[0]*sin+z[1]*cos)
	p.values[CircularRetardance] = circular
	p.values[LinearRetardance] = atan2Degrees(math.Hypot(x[2], y[2]), z[2])
	skew := r3.Vec{X: z[1] - y[2], Y: x[2] - z[0], Z: y[0] - x[1]}
	p.values[Retardance] = atan2Degrees(r3.Norm(skew), r.Trace()-1)
	kept := 0.0
	for i := range 3 {
		kept += math.Abs(floats.Dot(a.RawRowView(i), r.RawRowView(i)))
	}
	p.values[Depolarization] = 1 - kept/3
}

// axis is half the angle of (x, y), in [0°, 180°) even after rounding to float32.
func axis(y, x float64) float64 {
	angle := math.Mod(atan2Degrees(y, x)/2+180, 180)
	if float32(angle) == 180 {
		return 0
	}
	return angle
}

// realizable reports whether Cloude's coherency matrix H of the normalised m
// has no eigenvalue below −tolerance, that is whether H + tolerance·I has a
// Cholesky factor.
func (m Matrix) realizable(tolerance float64) bool {
	h := [4][4]complex128{
		{
			complex(m[0][0]+m[1][1]+m[2][2]+m[3][3], 0), complex(m[0][1]+m[1][0], m[3][2]-m[2][3]),
			complex(m[0][2]+m[2][0], m[1][3]-m[3][1]), complex(m[0][3]+m[3][0], m[2][1]-m[1][2]),
		},
		{
			1: complex(m[0][0]+m[1][1]-m[2][2]-m[3][3], 0),
			complex(m[1][2]+m[2][1], m[0][3]-m[3][0]), complex(m[1][3]+m[3][1], m[2][0]-m[0][2]),
		},
		{2: complex(m[0][0]-m[1][1]+m[2][2]-m[3][3], 0), complex(m[2][3]+m[3][2], m[0][1]-m[1][0])},
		{3: complex(m[0][0]-m[1][1]-m[2][2]+m[3][3], 0)},
	}
	for i := range 4 {
		pivot := real(h[i][i]) + 4*tolerance // h is 4·H
		if !(pivot > 0) {
			return false
		}
		for j := i + 1; j < 4; j++ {
			factor := complex(real(h[i][j])/pivot, -imag(h[i][j])/pivot)
			for k := j; k < 4; k++ {
				h[j][k] -= factor * h[i][k]
			}
		}
	}
	return true
}
