package phantom

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"
)

// Tissue labels a pixel of the phantom.
type Tissue uint8

// The tissues. Their numbers are stored in truth files.
const (
	Background Tissue = iota
	GreyMatter
	WhiteMatter
	Tumour
	Glare
)

// optics are the true properties of a point.
type optics struct {
	tissue                                   Tissue
	azimuth, retardance                      float64
	depolarization, diattenuation, intensity float64
}

// mix moves the share t of the way to other. The azimuth is left to the caller.
func (o *optics) mix(other optics, t float64) {
	o.retardance += t * (other.retardance - o.retardance)
	o.depolarization += t * (other.depolarization - o.depolarization)
	o.diattenuation += t * (other.diattenuation - o.diattenuation)
	o.intensity += t * (other.intensity - o.intensity)
	if t > 0.5 {
		o.tissue = other.tissue
	}
}

// segment is a short, straight piece of a fibre tract.
type segment struct {
	from, along r2.Vec
	heading     r2.Vec // of twice the angle, so that opposite directions add up
	width       float64
}

// anatomy is a section through a brain, in units of the picture's shorter
// side, from its centre, with y up.
type anatomy struct {
	seed     uint64
	segments []segment
	tumour   r2.Vec
	glints   []r2.Vec
}

func newAnatomy(seed uint64) *anatomy {
	random := rand.New(rand.NewPCG(seed, 1))
	near := func(x, y float64) r2.Vec {
		return r2.Vec{X: x + 0.05*(random.Float64()-0.5), Y: y + 0.05*(random.Float64()-0.5)}
	}
	a := &anatomy{seed: seed, tumour: near(0.25, 0.03)}
	// A stem on each side, an arch between them, and branches into the gyri.
	a.addTract(near(-0.36, 0.12), near(-0.12, -0.14), near(0.12, -0.14), near(0.36, 0.12), 0.05, 0.05)
	for _, side := range []float64{-1, 1} {
		at := func(x, y float64) r2.Vec { return near(side*x, y) }
		a.addTract(at(0.07, -0.33), at(0.12, -0.2), at(0.27, -0.1), at(0.3, 0.27), 0.04, 0.03)
		a.addTract(at(0.24, -0.02), at(0.25, 0.12), at(0.1, 0.12), at(0.09, 0.31), 0.035, 0.022)
		a.addTract(at(0.24, -0.02), at(0.34, 0.08), at(0.42, 0.06), at(0.49, 0.17), 0.04, 0.022)
		a.addTract(at(0.18, -0.1), at(0.3, -0.03), at(0.42, -0.03), at(0.51, -0.08), 0.04, 0.022)
		a.addTract(at(0.2, -0.1), at(0.3, -0.12), at(0.3, -0.22), at(0.38, -0.27), 0.03, 0.02)
	}
	for range 7 {
		a.glints = append(a.glints, r2.Vec{X: 0.8 * (random.Float64() - 0.5), Y: 0.55 * (random.Float64() - 0.5)})
	}
	return a
}

// addTract adds a cubic Bézier curve whose half-width tapers from start to end.
func (a *anatomy) addTract(p0, p1, p2, p3 r2.Vec, start, end float64) {
	const pieces = 14
	from := p0
	for i := 1.0; i <= pieces; i++ {
		t, u := i/pieces, 1-i/pieces
		to := r2.Add(r2.Add(r2.Scale(u*u*u, p0), r2.Scale(3*u*u*t, p1)), r2.Add(r2.Scale(3*u*t*t, p2), r2.Scale(t*t*t, p3)))
		along := r2.Sub(to, from)
		a.segments = append(a.segments, segment{from, along, heading(math.Atan2(along.Y, along.X)), start + t*(end-start)})
		from = to
	}
}

func heading(radians float64) r2.Vec {
	return r2.Vec{X: math.Cos(2 * radians), Y: math.Sin(2 * radians)}
}

// tracts returns how far p is outside the nearest tract, and the local heading.
func (a *anatomy) tracts(p r2.Vec) (outside float64, direction r2.Vec) {
	outside = math.Inf(1)
	for _, s := range a.segments {
		offset := r2.Sub(p, s.from)
		t := min(1, max(0, r2.Dot(offset, s.along)/r2.Norm2(s.along)))
		squared := r2.Norm2(r2.Sub(offset, r2.Scale(t, s.along)))
		outside = min(outside, math.Sqrt(squared)-s.width)
		weight := 1 / (1 + squared/(s.width*s.width))
		direction = r2.Add(direction, r2.Scale(weight*weight*weight, s.heading))
	}
	return outside, r2.Scale(1/max(r2.Norm(direction), 1e-300), direction)
}

func (a *anatomy) at(p r2.Vec) optics {
	noise := func(layer uint64, frequency float64) float64 {
		return ValueNoise(a.seed<<8|layer, r2.Scale(frequency, p))
	}
	outside, fibres := a.tracts(p)
	outside += 0.012*noise(0, 14) + 0.003*noise(1, 50)
	grain := noise(2, 45) + 0.6*noise(3, 110)

	o := optics{tissue: Background, retardance: 0.1, depolarization: 0.6, diattenuation: 0.01, intensity: 0.1}
	o.mix(optics{
		tissue: GreyMatter, retardance: 5 + 1.5*grain, depolarization: 0.78 + 0.015*grain,
		diattenuation: 0.025, intensity: 0.5 + 0.04*grain + 0.05*noise(4, 6),
	}, ramp(outside, 0.088, 0.078))
	white := ramp(outside, 0.012, -0.012)
	o.mix(optics{
		tissue: WhiteMatter, retardance: 24 + 5*noise(5, 8) + 2*grain, depolarization: 0.92 + 0.008*grain,
		diattenuation: 0.05, intensity: 0.82 + 0.03*grain,
	}, white)
	// The cortex has fibres of its own, loosely across the tracts.
	cortex := r2.Add(r2.Scale(-1, fibres), r2.Scale(0.7, heading(1.2*noise(6, 30)+0.9*noise(9, 85))))
	direction := r2.Add(r2.Scale(4*white, fibres), r2.Scale(1-white, cortex))

	tumour := ramp(r2.Norm(r2.Sub(p, a.tumour))+0.025*noise(7, 12), 0.115, 0.085) * ramp(outside, 0.088, 0.078)
	o.mix(optics{
		tissue: Tumour, retardance: 7 + 2.5*grain, depolarization: 0.7 + 0.03*grain,
		diattenuation: 0.03, intensity: 0.62 + 0.06*grain,
	}, tumour)
	direction = r2.Add(r2.Scale(1-tumour, direction), r2.Scale(4*tumour, heading(4*noise(8, 75))))
	o.azimuth = math.Mod(math.Atan2(direction.Y, direction.X)*90/math.Pi+180, 180)

	for _, glint := range a.glints {
		offset := r2.Sub(p, glint)
		if offset.X /= 2; r2.Norm2(offset) < 0.012*0.012 && o.tissue != Background {
			o.mix(optics{tissue: Glare, retardance: 2, depolarization: 0.15, diattenuation: 0.06, intensity: 1.8},
				ramp(r2.Norm(offset), 0.012, 0.002))
		}
	}
	return o
}

// ramp rises smoothly from 0 where v is zero to 1 where v is one.
func ramp(v, zero, one float64) float64 {
	t := min(1, max(0, (v-zero)/(one-zero)))
	return t * t * (3 - 2*t)
}

// ValueNoise is a smooth field in [−1, 1] whose features are one unit wide.
func ValueNoise(seed uint64, p r2.Vec) float64 {
	x, y := math.Floor(p.X), math.Floor(p.Y)
	corner := func(dx, dy float64) float64 {
		cell := uint64(int64(x+dx))*0x9e3779b97f4a7c15 ^ uint64(int64(y+dy))*0xc2b2ae3d27d4eb4f
		var generator rand.PCG
		generator.Seed(seed, cell)
		return float64(generator.Uint64()>>11)/(1<<52) - 1
	}
	u, v := ramp(p.X-x, 0, 1), ramp(p.Y-y, 0, 1)
	return (1-v)*((1-u)*corner(0, 0)+u*corner(1, 0)) + v*((1-u)*corner(0, 1)+u*corner(1, 1))
}
