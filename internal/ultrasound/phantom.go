package ultrasound

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/parallel"
	"quasiview/internal/ultrasound/clutter"
)

// PhantomSpec describes a recording at a thousand frames a second.
type PhantomSpec struct {
	Depth, Width, Frames int
	Seed                 uint64
	Complex              bool // IQ data; else its real part
	// Clutter is how far the tissue lies above the blood, in dB.
	Clutter float64
}

// DefaultPhantom has the paper's size.
var DefaultPhantom = PhantomSpec{Depth: 143, Width: 167, Frames: 500, Seed: 1, Clutter: 40}

// Phantom is a recording with its truth.
type Phantom struct {
	clutter.Stack
	Vessels    []bool
	BloodPower []float32 // the power Doppler picture of a perfect filter
}

// vessel winds from left to right, or from top to bottom, of the unit square.
type vessel struct {
	upright                                   bool
	offset, slope, sway, phase, radius, speed float64
	bubbles                                   [3]float64 // where along it they start
}

// place returns how far along the vessel p is, and how many radii from its middle.
func (v vessel) place(p r2.Vec) (along, across float64) {
	if v.upright {
		p.X, p.Y = p.Y, p.X
	}
	return p.X, (p.Y - v.offset - v.slope*(p.X-0.5) - v.sway*math.Sin(7*p.X+v.phase)) / v.radius
}

// NewPhantom makes pulsing, drifting tissue with vessels, microbubbles in
// them, and noise 10 dB under the blood.
func NewPhantom(spec PhantomSpec) *Phantom {
	random := rand.New(rand.NewPCG(spec.Seed, 4))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	vessels := make([]vessel, 7)
	for i := range vessels {
		vessels[i] = vessel{
			i%2 == 0, (float64(i) + between(0.6, 1.4)) / 8, between(-0.5, 0.5), between(0.01, 0.05), between(0, 7),
			max(between(0.006, 0.024), 0.6/float64(min(spec.Depth, spec.Width))), between(0.1, 0.4) * float64(1-2*random.IntN(2)),
			[3]float64{random.Float64(), random.Float64(), random.Float64()},
		}
	}
	pulse, heart, beat := make([]float64, spec.Frames), between(5, 8), between(0, 7)
	for t := range pulse {
		phase := 2*math.Pi*heart*float64(t)/1000 + beat
		pulse[t] = math.Sin(phase) + 0.3*math.Sin(2*phase)
	}
	u := &Phantom{Vessels: make([]bool, spec.Depth*spec.Width), BloodPower: make([]float32, spec.Depth*spec.Width)}
	u.Resize(spec.Depth, spec.Width, spec.Frames, spec.Complex)
	parallel.For(spec.Depth, func(y int) {
		random := rand.New(rand.NewPCG(spec.Seed, uint64(5+y)))
		for x := range spec.Width {
			at := r2.Vec{X: (float64(x) + 0.5) / float64(spec.Width), Y: (float64(y) + 0.5) / float64(spec.Depth)}
			u.fill(y*spec.Width+x, at, spec, vessels, pulse, random)
		}
	})
	return u
}

func (u *Phantom) fill(pixel int, at r2.Vec, spec PhantomSpec, vessels []vessel, pulse []float64, random *rand.Rand) {
	field := func(layer uint64, frequency float64) float64 {
		return phantom.ValueNoise(spec.Seed<<8|layer, r2.Scale(frequency, at))
	}
	speckle := func() complex128 { return complex(random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2) }
	tissue := speckle() * complex(math.Pow(10, (spec.Clutter-1.5+7*field(0, 4)+3*field(1, 11))/20), 0)
	strain, drift := 1.2*at.Y+0.4*field(2, 2), 0.001*field(3, 2)

	var (
		inside        vessel
		along, across float64
	)
	for _, v := range vessels {
		if l, c := v.place(at); math.Abs(c) < 1 {
			inside, along, across, u.Vessels[pixel] = v, l, c, true
		}
	}
	// Blood turns at its Doppler frequency, fastest in the middle, and is replaced as it flows.
	profile := 1 - 0.7*across*across
	turn, blood, power := cmplx.Rect(1, 2*math.Pi*inside.speed*profile), speckle(), 0.0
	bubblePhase := cmplx.Rect(1, 2*math.Pi*random.Float64())
	for t := range spec.Frames {
		var flow complex128
		if u.Vessels[pixel] {
			blood, bubblePhase = 0.95*turn*blood+0.3122*speckle(), bubblePhase*turn
			flow = blood
			for _, start := range inside.bubbles {
				if distance := 70 * math.Remainder(along-start-inside.speed*float64(t)/150, 1); math.Abs(distance) < 3 {
					flow += bubblePhase * complex(5*profile*math.Exp(-distance*distance), 0)
				}
			}
		}
		echo := tissue*cmplx.Rect(1, strain*pulse[t]+drift*float64(t)) + flow + 0.3162*speckle()
		sample := u.Sample(pixel, t)
		sample[0], power = float32(real(echo)), power+real(flow)*real(flow)
		if spec.Complex {
			sample[1], power = float32(imag(echo)), power+imag(flow)*imag(flow)
		}
	}
	u.BloodPower[pixel] = float32(power / float64(spec.Frames))
}
