package prepare

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// stagesOf returns all that the options do to a frame like f.
func stagesOf(t *testing.T, o Options, like *Frame) Step {
	t.Helper()
	chain, _, err := o.Start(format.Size{Width: like.Width, Height: like.Height})
	testkit.Must(t, err)
	return chain.Apply
}

// lit is a depolariser under a light, with x and y from −1 to 1.
func lit(width, height int, light func(x, y float64) float64) *Frame {
	f := &Frame{Frame: *lupchipman.NewFrame(width, height)}
	for p := range f.Pixels() {
		x, y := float64(2*(p%width)+1)/float64(width)-1, float64(2*(p/width)+1)/float64(height)-1
		f.Set(p, lupchipman.Depolarizer(0.3, 0.3, 0.2).Scale(light(x, y)))
	}
	return f
}

func evenly(_, _ float64) float64 { return 1 }

func TestTheGlareMarginIsRound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		f, radius := lit(1+random.IntN(40), 1+random.IntN(30), evenly), 1+random.IntN(14)
		f.Saturated = make([]bool, f.Pixels())
		var glints []int
		for range random.IntN(5) {
			p := random.IntN(f.Pixels())
			glints, f.Saturated[p] = append(glints, p), true
		}
		stagesOf(t, Options{GlareMargin: radius}, f)(f)
		for p := range f.Pixels() {
			want := Included
			for _, g := range glints {
				if dx, dy := p%f.Width-g%f.Width, p/f.Width-g/f.Width; p == g {
					want = Clipped
				} else if dx*dx+dy*dy <= radius*radius {
					want = min(want, NearGlare)
				}
			}
			if f.Reason(p) != want {
				t.Fatalf("%d wide, radius %d about %v: pixel %d is %q, not %q", f.Width, radius, glints, p, f.Why(p), want)
			}
		}
	}
}

func TestEachPixelHasItsFirstReason(t *testing.T) {
	f, wrong, slight := lit(7, 1, evenly), lupchipman.Depolarizer(1, 1, -1), lupchipman.Depolarizer(1.02, 1.02, 1.02)
	for p, m := range []lupchipman.Matrix{slight.Scale(0.1), slight.Scale(0.1), wrong.Scale(0.1), wrong, slight} {
		f.Set(p, m)
	}
	f.Saturated = []bool{0: true, 6: false}
	before := f.Clone()
	stagesOf(t, Options{GlareMargin: 1, NearestPhysical: true, MinIntensity: 0.5}, f)(f)
	kept := f.Clone()
	for p, want := range []string{"saturated", "beside glare", "too dark", "far from physical", "", "", ""} {
		if kept.Why(p) != want || (kept.At(p) != before.At(p)) != (p == 4) {
			t.Errorf("pixel %d is %q, not %q, and became %v", p, kept.Why(p), want, kept.At(p))
		}
	}
	testkit.Near(t, "a flipped row's correction", float64(kept.Correction[3]), 0.5, 1e-6)
	// The eigenvalues are 1.015, and −0.005 three times.
	testkit.Near(t, "a slight correction", float64(kept.Correction[4]), math.Sqrt(75/(1015*1015+75.0)), 1e-6)
	testkit.Near(t, "the corrected M22", kept.At(4)[1][1], 1.015, 1e-6)
	if f.Reset(); len(f.Correction) > 0 || f.Reason(2) != Clipped {
		t.Error("Reset must forget what the stages found")
	}
}

func TestAutoFindsABackgroundOnlyWhereThereIsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	spot := func(radius, inside, outside float64) func(x, y float64) float64 {
		return func(x, y float64) float64 {
			if math.Hypot(x-0.1, y) < radius {
				return inside
			}
			return outside
		}
	}
	for name, c := range map[string]struct {
		light     func(x, y float64) float64
		dark, lit float64 // All up to dark must go, and all from lit stay.
	}{
		"even":             {evenly, -1, 0},
		"blank":            {spot(0, 0, 0), -1, 0},
		"missing":          {spot(0, 0, math.NaN()), -1, 0},
		"a dark organ":     {spot(0.6, 0.2, 1), -1, 0},
		"a highlight":      {spot(0.2, 4, 1), -1, 0},
		"two tissues":      {spot(0.7, 1, 0.6), -1, 0},
		"a specimen":       {spot(0.7, 3000, 400), 400, 3000},
		"a small specimen": {spot(0.15, 1, 0.03), 0.03, 1},
		"a field stop":     {spot(1.1, 1e-3, 0), 0, 1e-3},
		"vignetting":       {func(x, y float64) float64 { return 0.3 + 0.7*math.Exp(-2*(x*x+y*y)) }, 0.35, 0.5},
	} {
		var truth []float64
		f := lit(150, 91, func(x, y float64) float64 {
			truth = append(truth, c.light(x, y))
			return c.light(x, y) * (1 + 0.02*random.NormFloat64())
		})
		stagesOf(t, Options{MinIntensity: Auto}, f)(f)
		for p, light := range truth {
			if dark := f.Reason(p) == Dark; dark && light >= c.lit || !dark && light <= c.dark {
				t.Errorf("%s: a pixel of %g is %q", name, light, f.Why(p))
				break
			}
		}
	}
}

func TestAutoHoldsStillOnAMovingPhantom(t *testing.T) {
	var (
		f      Frame
		b      background
		levels []float32
	)
	scene := phantom.New(phantom.Spec{Width: 129, Height: 97, Seed: 2, Noise: 0.005})
	for number := range 30 {
		scene.Frame(&f.Frame, number)
		levels = append(levels, b.level(&f))
	}
	// The background has 0.1, and grey matter about 0.5.
	if least, most := slices.Min(levels), slices.Max(levels); least < 0.15 || most > 0.3 || most > 1.03*least {
		t.Errorf("the level runs from %g to %g", least, most)
	}
}

func TestExcludingAndCorrectingAllocateNothing(t *testing.T) {
	first := lit(150, 91, evenly)
	first.Set(500, lupchipman.Depolarizer(1.02, 1.02, 1.02))
	first.Saturated = make([]bool, first.Pixels())
	first.Saturated[9000] = true
	f, run := first.Clone(), stagesOf(t, Options{GlareMargin: 3, NearestPhysical: true, MinIntensity: Auto}, first)
	if n := testing.AllocsPerRun(10, func() {
		copy(f.Data, first.Data)
		copy(f.Saturated, first.Saturated)
		run(&f)
	}); n > 0 {
		t.Errorf("%g allocations a frame", n)
	}
}
