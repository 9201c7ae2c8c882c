package phantom

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Camera photographs matrices in 16 bits, over an uneven dark level.
type Camera struct {
	Spec
	random *rand.Rand
}

// NewCamera has the spec's size, seed and noise.
func NewCamera(spec Spec) *Camera { return &Camera{spec, rand.New(rand.NewPCG(spec.Seed, 9))} }

const fullScale = 12000 // counts for an M11 of 1, in the middle of the field

// Photograph takes an image whose light at each pixel is a share of the full scale.
func (c *Camera) Photograph(light func(p int, at r2.Vec) float64) []float32 {
	counts := make([]float32, c.Width*c.Height)
	for p := range counts {
		at := r2.Vec{X: float64(p%c.Width)/float64(c.Width) - 0.5, Y: float64(p/c.Width)/float64(c.Height) - 0.5}
		signal := fullScale * ((1-0.4*r2.Norm2(at))*light(p, at) + c.Noise*c.random.NormFloat64())
		counts[p] = float32(math.Round(min(max(400+100*at.X+signal, 0), math.MaxUint16)))
	}
	return counts
}

// Measure takes the 16 intensities of a polarimeter whose states drift over the field.
func (c *Camera) Measure(object func(p int) lupchipman.Matrix) *lupchipman.Frame {
	const k = 0.56
	tetrahedron := [4]states.Stokes{{1, k, k, k}, {1, k, -k, -k}, {1, -k, k, -k}, {1, -k, -k, k}}
	seen, f := lupchipman.NewFrame(c.Width, c.Height), lupchipman.NewFrame(c.Width, c.Height)
	parallel.For(f.Pixels(), func(p int) {
		x, y := float64(p%c.Width)/float64(c.Width), float64(p/c.Width)/float64(c.Height)
		seen.Set(p, lupchipman.LinearRetarder(15+20*y, 10+12*x).Mul(object(p)).Mul(lupchipman.LinearRetarder(70-25*x, 20-8*y)))
	})
	for e := range 16 {
		state := states.State{Analysed: tetrahedron[e/4], Generated: tetrahedron[(e+1)%4]}
		copy(f.Plane(e/4, e%4), c.Photograph(func(p int, _ r2.Vec) float64 { return state.Intensity(seen.At(p)) }))
	}
	return f
}

// References are a few degrees from the angles in their names, and the retarder
// is neither a quarter wave nor free of diattenuation.
func References() map[string]lupchipman.Matrix {
	return map[string]lupchipman.Matrix{
		"B0": lupchipman.Identity(), "P0": lupchipman.LinearDiattenuator(0, 1).Scale(0.42), "P90": lupchipman.LinearDiattenuator(93, 1).Scale(0.42),
		"L30": lupchipman.LinearRetarder(90+27, 84).Mul(lupchipman.LinearDiattenuator(27, 0.03)).Scale(0.95),
	}
}

// Misalignment is how the rotating instrument differs from its table.
var Misalignment = states.Correction{GeneratorRetardance: 86, AnalyzerRetardance: 93, GeneratorOffset: 3, AnalyzerOffset: -2, PolarizerOffset: 1.5}
