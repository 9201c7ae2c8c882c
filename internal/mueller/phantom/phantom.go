// Package phantom makes seeded synthetic data whose truth is known: a Mueller
// image of brain tissue, and the matrices that the shipped models learn from.
package phantom

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Period is the number of frames after which the motion repeats.
const Period = 120

// Spec describes a tissue phantom.
type Spec struct {
	Width, Height int
	Seed          uint64
	// Noise is the camera noise on each element, where the intensity is 1.
	Noise float64
}

// Default is the size of a clinical frame, with modest noise.
var Default = Spec{Width: 516, Height: 388, Seed: 1, Noise: 0.001}

// Phantom is a specimen that drifts and pulses under a camera. It is safe for
// concurrent use.
type Phantom struct {
	spec   Spec
	margin int               // of the scene around the picture, which the motion uses up
	scene  *lupchipman.Frame // without noise
	truth  []optics
	noise  []float32 // drawn once; each row of a frame starts somewhere else in it
}

// New builds a phantom.
func New(spec Spec) *Phantom {
	side := min(spec.Width, spec.Height)
	p := &Phantom{spec: spec, margin: (side + 29) / 30}
	p.scene = lupchipman.NewFrame(spec.Width+2*p.margin, spec.Height+2*p.margin)
	p.truth = make([]optics, p.scene.Pixels())
	body := newAnatomy(spec.Seed)
	parallel.For(p.scene.Height, func(y int) {
		for x := range p.scene.Width {
			position := r2.Vec{X: float64(2*x + 1 - p.scene.Width), Y: float64(p.scene.Height - 2*y - 1)}
			pixel := y*p.scene.Width + x
			p.truth[pixel] = body.at(r2.Scale(0.5/float64(side), position))
			p.scene.Set(pixel, p.truth[pixel].mueller())
		}
	})
	random := rand.New(rand.NewPCG(spec.Seed, 2))
	p.noise = make([]float32, noiseStarts+spec.Width)
	for i := range p.noise {
		p.noise[i] = float32(spec.Noise * random.NormFloat64())
	}
	return p
}

const noiseStarts = 1 << 17

// mueller is a product of realisable elements, and so realisable itself.
func (o optics) mueller() lupchipman.Matrix {
	// Circular light is kept least, and light along the fibres best.
	kept, split := 1-o.depolarization, o.depolarization*(1-o.depolarization)
	depolarizer := lupchipman.Depolarizer(kept+0.25*split, kept+0.05*split, kept-0.3*split)
	return depolarizer.Mul(lupchipman.LinearRetarder(0, o.retardance)).
		Mul(lupchipman.LinearDiattenuator(0, o.diattenuation)).Rotated(o.azimuth).Scale(o.intensity)
}

// rowStart is the scene's pixel at the left of a frame's row y.
func (p *Phantom) rowStart(frame, y int) int {
	phase := 2 * math.Pi * float64(frame%Period) / Period
	shift := func(share float64) int { return p.margin + int(math.Round(float64(p.margin)*share)) }
	return (y+shift(0.6*math.Sin(2*phase)+0.2*math.Sin(5*phase)))*p.scene.Width + shift(math.Sin(phase))
}

// Frame fills dst with the frame of that number.
func (p *Phantom) Frame(dst *lupchipman.Frame, number int) {
	width := p.spec.Width
	dst.Resize(width, p.spec.Height)
	random := rand.New(rand.NewPCG(p.spec.Seed, uint64(3+number)))
	first := p.rowStart(number, 0)
	for e := range 16 {
		from, to := p.scene.Plane(e/4, e%4)[first:], dst.Plane(e/4, e%4)
		for y := range p.spec.Height {
			row, clean, noise := to[y*width:][:width], from[y*p.scene.Width:][:width], p.noise[random.IntN(noiseStarts):][:width]
			for x := range row {
				row[x] = clean[x] + noise[x]
			}
		}
	}
}

// Truth is what a frame was made from, before noise.
type Truth struct {
	Maps   map[lupchipman.Map][]float32
	Tissue []Tissue
}

// Truth returns the truth of the frame of that number.
func (p *Phantom) Truth(number int) Truth {
	t := Truth{Maps: map[lupchipman.Map][]float32{}}
	add := func(m lupchipman.Map, v float64) { t.Maps[m] = append(t.Maps[m], float32(v)) }
	for y := range p.spec.Height {
		for _, o := range p.truth[p.rowStart(number, y):][:p.spec.Width] {
			t.Tissue = append(t.Tissue, o.tissue)
			add(lupchipman.Azimuth, o.azimuth)
			add(lupchipman.LinearRetardance, o.retardance)
			add(lupchipman.Depolarization, o.depolarization)
			add(lupchipman.Diattenuation, o.diattenuation)
			add(lupchipman.Intensity, o.intensity)
		}
	}
	return t
}
