package noise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

const width, height = 83, 59

// tissue is two kinds with an edge between them, and a tract 3 pixels wide, under textured light.
func tissue(dx, dy float64) *lupchipman.Frame {
	f := lupchipman.NewFrame(width, height)
	for p := range f.Pixels() {
		x, y := float64(p%width)+dx, float64(p/width)+dy
		m := lupchipman.Depolarizer(0.25, 0.25, 0.2).Mul(lupchipman.LinearRetarder(20+x/2, 30))
		if x+y/3 > 55 || y >= 20 && y < 23 {
			m = lupchipman.Depolarizer(0.4, 0.4, 0.3).Mul(lupchipman.LinearRetarder(120, 50))
		}
		f.Set(p, m.Scale(100*(1+0.2*math.Sin(x/3+y/7)+0.15*math.Cos(y/2.5-x/9))))
	}
	return f
}

// photograph adds shot noise that is larger in some elements, and shared between others.
func photograph(truth *lupchipman.Frame, seed uint64, level float64) *lupchipman.Frame {
	random, f := rand.New(rand.NewPCG(seed, 3)), lupchipman.NewFrame(width, height)
	for p := range f.Pixels() {
		m, shared := truth.At(p), random.NormFloat64()
		deviation := level * math.Sqrt(m[0][0])
		for e := range 16 {
			m[e/4][e%4] += deviation * (0.4 + float64(e%5)/4) * (random.NormFloat64() + float64(e%2)*shared)
		}
		f.Set(p, m)
	}
	return f
}

// miss is the root-mean-square error of the elements over M11.
func miss(got, want *lupchipman.Frame, where func(x, y int) bool) float64 {
	var squares []float64
	for i, v := range got.Data {
		if p := i % got.Pixels(); where == nil || where(p%width, p/width) {
			squares = append(squares, math.Pow(float64(v/got.Data[p]-want.Data[i]/want.Data[p]), 2))
		}
	}
	return math.Sqrt(stat.Mean(squares, nil))
}

func eachSet(t *testing.T, test func(t *testing.T, set isa.Set)) {
	for _, set := range isa.Available() {
		t.Run(set.String(), func(t *testing.T) { test(t, set) })
	}
}

// plainPixel is one of the filter's, in float64.
type plainPixel struct {
	values    [15]float64
	precision float64
}

func plainPass(from, guide []plainPixel, pass cpu.Pass) []plainPixel {
	to := make([]plainPixel, len(from))
	for p, own := range from {
		var total, variance float64
		for tap := range 9 {
			x, y := p%width+(tap%3-1)*pass.Step, p/width+(tap/3-1)*pass.Step
			if x < 0 || x >= width || y < 0 || y >= height || from[y*width+x].precision == 0 || own.precision == 0 {
				continue
			}
			other, a, b := from[y*width+x], guide[p], guide[y*width+x]
			distance := pass.Gain * math.Pow(floats.Distance(a.values[:], b.values[:], 2), 2) / (1/a.precision + 1/b.precision)
			weight := math.Pow(max(0, 1-max(0, distance-1)/8), 8) * min(1, other.precision/own.precision) * []float64{1, 2, 1}[tap%3] * []float64{1, 2, 1}[tap/3]
			floats.AddScaled(to[p].values[:], weight, other.values[:])
			total, variance = total+weight, variance+weight*weight/other.precision
		}
		if own.precision != 0 {
			floats.Scale(1/total, to[p].values[:])
			to[p].precision = max(own.precision, total*total/variance/pass.Growth)
		}
	}
	return to
}

// plainDenoise is the check of the kernels.
func plainDenoise(f *lupchipman.Frame, m Model) {
	whiten, colour := m.whitening()
	pixels := make([]plainPixel, f.Pixels())
	for p := range pixels {
		if m11 := float64(f.Data[p]); !f.Saturated[p] {
			for i := range 15 * 15 {
				pixels[p].values[i/15] += whiten[i/15][i%15] * float64(f.Data[(i%15+1)*f.Pixels()+p]) / m11
			}
			pixels[p].precision = 1 / (m.Law[0] + m.Law[1]/m11 + m.Law[2]/m11/m11)
		}
	}
	guide := plainPass(pixels, pixels, cpu.Pass{Step: 1, Growth: 1})
	for _, pass := range passes {
		pass.Gain /= 15
		pixels = plainPass(pixels, guide, pass)
		guide = pixels
	}
	for p, pixel := range pixels {
		for e := 0; e < 15 && !f.Saturated[p]; e++ {
			f.Data[(e+1)*f.Pixels()+p] = f.Data[p] * float32(floats.Dot(colour[e][:], pixel.values[:]))
		}
	}
}

func TestTheKernelsDenoiseAsPlainGoDoes(t *testing.T) {
	eachSet(t, func(t *testing.T, set isa.Set) {
		got, want := photograph(tissue(0, 0), 1, 0.3), photograph(tissue(0, 0), 1, 0.3)
		got.Saturated = make([]bool, got.Pixels())
		got.Saturated[500], got.Saturated[501], want.Saturated = true, true, got.Saturated
		var m Model
		m.Estimate(got)
		plainDenoise(want, m)
		(&Denoiser{Strength: 1}).Apply(set, got, &m)
		testkit.Near(t, "the difference", miss(got, want, nil), 0, 1e-6)
	})
}

func TestDenoisingRemovesNoiseAndKeepsEdges(t *testing.T) {
	truth, set := tissue(0, 0), isa.Available()[0]
	for seed, level := range []float64{0.03, 0.2, 0.3} {
		f := photograph(truth, uint64(seed), level)
		before := miss(f, truth, nil)
		(&Denoiser{Strength: 1}).Apply(set, f, new(Model))
		testkit.Near(t, "the error left", miss(f, truth, nil)/before, 0, 0.25)
		testkit.Near(t, "that in the thin tract", miss(f, truth, func(_, y int) bool { return y >= 20 && y < 23 })/before, 0, 0.4)
	}
	clean := tissue(0, 0)
	(&Denoiser{Strength: 1}).Apply(set, clean, new(Model))
	testkit.Near(t, "the change of a clean frame", miss(clean, truth, nil), 0, 1e-5)
}

func TestBadPixelsNeitherSpreadNorGetFilledIn(t *testing.T) {
	eachSet(t, func(t *testing.T, set isa.Set) {
		averager, truth := &Averager{Frames: 3}, tissue(0, 0)
		for seed := range uint64(3) {
			f, m := photograph(truth, seed, 0.2), new(Model)
			f.Saturated = make([]bool, f.Pixels())
			first := 1000 + 10*int(seed)
			f.Saturated[first], f.Data[5*f.Pixels()+first], f.Data[7*f.Pixels()+first+1], f.Data[first+2] = true, 1e4, float32(math.Inf(1)), float32(math.NaN())
			before := slices.Clone(f.Data)
			averager.Apply(set, f, m)
			(&Denoiser{Strength: 1}).Apply(set, f, m)
			for i, v := range f.Data {
				p := i % f.Pixels()
				if bad := p >= first && p <= first+2; bad && math.Float32bits(v) != math.Float32bits(before[i]) || !bad && !(math.Abs(float64(v-truth.Data[i])) < 8) {
					t.Fatalf("frame %d: element %d of pixel %d is %g", seed, i/f.Pixels(), p, v)
				}
			}
		}
	})
}

func TestPhysicalMatricesStayPhysical(t *testing.T) {
	random, f := rand.New(rand.NewPCG(1, 1)), lupchipman.NewFrame(width, height)
	for p := range f.Pixels() { // Pure retarders lie on the very border.
		f.Set(p, lupchipman.LinearRetarder(30+5*random.NormFloat64(), 60+5*random.NormFloat64()).Scale(1+random.Float64()))
	}
	(&Denoiser{Strength: 1}).Apply(isa.Available()[0], f, new(Model))
	for p := range f.Pixels() {
		if !f.At(p).Physical(lupchipman.DefaultTolerance) {
			t.Fatalf("pixel %d is %v", p, f.At(p))
		}
	}
}

func TestAStillSceneGivesTheMeanOfTheLastFrames(t *testing.T) {
	eachSet(t, func(t *testing.T, set isa.Set) {
		averager, want := &Averager{Frames: 4}, lupchipman.NewFrame(width, height)
		var f *lupchipman.Frame
		for seed := range uint64(7) {
			f = photograph(tissue(0, 0), seed, 0.2)
			for i := 0; i < len(f.Data) && seed >= 3; i++ {
				want.Data[i] += f.Data[i] / 4
			}
			averager.Apply(set, f, new(Model))
		}
		testkit.Near(t, "the difference", miss(f, want, nil), 0, 5e-4) // The noise is 0.02.
	})
}

func TestAveragingFollowsMovementAndLeavesNoGhost(t *testing.T) {
	averager, set, tool := &Averager{Frames: 8}, isa.Available()[0], func(x, y int) bool { return x > 20 && x < 40 && y > 30 && y < 45 }
	var f, truth *lupchipman.Frame
	for k := range 8 {
		truth = tissue(2.3*math.Sin(float64(k)), 0.6*float64(7-k))
		for p := range truth.Pixels() {
			if k == 7 && tool(p%width, p/width) { // as bright as the tissue, and only a little unlike it
				truth.Set(p, truth.At(p).Rotated(25))
			}
		}
		f = photograph(truth, uint64(k), 0.2)
		averager.Apply(set, f, new(Model))
	}
	single := photograph(truth, 7, 0.2)
	inside := func(x, y int) bool { return x > 5 && x < 75 && y > 6 && y < 18 }
	testkit.Near(t, "the error left", miss(f, truth, inside)/miss(single, truth, inside), 0, 0.42)
	testkit.Near(t, "the ghost", miss(f, single, tool), 0, 0.005)
}

func TestTheUncertaintyCoversTwoThirdsOfTheErrors(t *testing.T) {
	truth := tissue(0, 0)
	eachSet(t, func(t *testing.T, set isa.Set) {
		t.Setenv(isa.Variable, set.String())
		f, deviations, within := photograph(truth, 1, 0.2), make([]float32, truth.Pixels()), 0.0
		AzimuthUncertainty(deviations, f, Model{})
		for p, deviation := range deviations {
			got, _ := f.At(p).Decompose(lupchipman.Options{})
			want, _ := truth.At(p).Decompose(lupchipman.Options{})
			if math.Abs(lupchipman.Azimuth.Info().Difference(got.Value(lupchipman.Azimuth), want.Value(lupchipman.Azimuth))) < float64(deviation) {
				within += 1 / float64(f.Pixels())
			}
		}
		testkit.Near(t, "the share", within, 0.68, 0.04)
	})
}

func TestTheUncertaintyIsTheSlopeOfTheAzimuth(t *testing.T) {
	f, m, got := lupchipman.NewFrame(40, 1), Model{Known: true}, make([]float32, 40)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.Depolarizer(0.7, 0.5, 0.3).Mul(lupchipman.LinearRetarder(7*float64(p), 10+4*float64(p))).Mul(lupchipman.CircularRetarder(float64(p))))
	}
	for e := range 15 {
		m.Law[0], m.Covariance[e][e] = 1, 1e-6*float64(1+e)
	}
	AzimuthUncertainty(got, f, m)
	for p := range got {
		variance, azimuth := 0.0, func(m lupchipman.Matrix) float64 {
			pixel, _ := m.Decompose(lupchipman.Options{})
			return pixel.Value(lupchipman.Azimuth)
		}
		for e := 1; e < 16; e++ {
			moved := f.At(p)
			moved[e/4][e%4] += 1e-6
			variance += m.Covariance[e-1][e-1] * math.Pow(lupchipman.Azimuth.Info().Difference(azimuth(moved), azimuth(f.At(p)))/1e-6, 2)
		}
		testkit.Near(t, "the ratio", float64(got[p])/math.Sqrt(variance), 1, 0.01)
	}
}

func TestTinyFramesAreSafe(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		averager, denoiser, size := &Averager{Frames: 3}, &Denoiser{Strength: 1}, rapid.IntRange(1, 70)
		w, h := size.Draw(t, "width"), size.Draw(t, "height")
		for seed := range uint64(4) {
			f, m := phantom.Random(w, h, seed), new(Model)
			averager.Apply(isa.Available()[0], f, m)
			if denoiser.Apply(isa.Available()[0], f, m); slices.ContainsFunc(f.Data, func(v float32) bool { return math.IsNaN(float64(v)) }) {
				t.Fatal("NaN")
			}
		}
	})
}
