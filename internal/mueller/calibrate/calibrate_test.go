package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/mueller/states"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

const width, height = 24, 16

// bench is an instrument that varies over the field.
type bench struct {
	random *rand.Rand
	a, w   matrix
	noise  float64
}

func newBench(seed uint64, noise float64) bench {
	b := bench{random: rand.New(rand.NewPCG(seed, 1)), noise: noise}
	tetrahedron := matrix{{1, .5, .5, .5}, {1, .5, -.5, -.5}, {1, -.5, .5, -.5}, {1, -.5, -.5, .5}}
	turn := func() matrix { return lupchipman.LinearRetarder(180*b.random.Float64(), 180*b.random.Float64()) }
	b.a, b.w = tetrahedron.Mul(turn()), turn().Mul(transposed(tetrahedron)).Scale(1000)
	return b
}

func (b bench) measure(name string, nominal float64, m matrix) Reference {
	f := lupchipman.NewFrame(width, height)
	for p := range f.Pixels() {
		x, y := float64(p%width), float64(p/width)
		seen := b.a.Mul(lupchipman.LinearRetarder(20, x)).Mul(m).Mul(lupchipman.LinearRetarder(70, y)).Mul(b.w).Scale(1 - x/60)
		for e := range 16 {
			seen[e/4][e%4] += b.noise * b.random.NormFloat64()
		}
		f.Set(p, seen)
	}
	return Reference{name, nominal, f}
}

func retarder(fast, retardance, diattenuation float64) matrix {
	return lupchipman.LinearRetarder(fast+90, retardance).Mul(lupchipman.LinearDiattenuator(fast, diattenuation))
}

func (b bench) references(first, second float64, plate matrix) References {
	return References{
		b.measure("air", 0, lupchipman.Identity()), b.measure("p0", first, lupchipman.LinearDiattenuator(first, 1).Scale(0.4)),
		b.measure("p90", first+90, lupchipman.LinearDiattenuator(second, 1).Scale(0.45)), b.measure("plate", first+30, plate),
	}
}

func run(t *testing.T, refs References) (*Field, Report) {
	field, report, err := Eigenvalue(t.Context(), refs, func(int) {})
	testkit.Must(t, err)
	return field, report
}

func TestMisalignedReferencesGiveBackTheSpecimen(t *testing.T) {
	specimen := lupchipman.Depolarizer(0.6, 0.5, 0.4).Mul(lupchipman.LinearRetarder(25, 40)).Mul(lupchipman.LinearDiattenuator(70, 0.1))
	for seed := range uint64(12) {
		b := newBench(seed, 0.3*float64(seed%2))
		first := 20 * float64(seed%3)
		second, fast, retardance := first+82+16*b.random.Float64(), first+20+15*b.random.Float64(), 60+60*b.random.Float64()
		field, report := run(t, b.references(first, second, retarder(fast, retardance, 0.1*float64(seed%3)-0.1)))
		if report.Verdict != Good {
			t.Fatalf("seed %d: %s", seed, report.Summary())
		}
		testkit.Near(t, "the second polariser", report.PolarizerAngles[1], second, 0.1)
		testkit.Near(t, "the retarder", report.RetarderAngle, fast, 0.1)
		testkit.Near(t, "the retardance", report.Retardance, retardance, 0.1)
		raw := b.measure("specimen", 0, specimen)
		for p := range raw.Pixels() {
			got, want := flatten(Inverse(field.Analyser.At(p)).Mul(raw.At(p)).Mul(Inverse(field.Generator.At(p)))), flatten(specimen)
			testkit.Near(t, "the error", floats.Distance(got[:], want[:], math.Inf(1)), 0, 0.002+0.03*b.noise)
		}
	}
}

func TestAPixelThatCannotBeCalibratedIsNaN(t *testing.T) {
	b := newBench(1, 1)
	refs := b.references(0, 90, retarder(30, 90, 0))
	refs[1].Saturated = make([]bool, width*height)
	refs[1].Saturated[1] = true
	refs[3].Data[2] = float32(math.NaN())
	for _, r := range refs {
		r.Set(0, matrix{})
		for i := range 16 * 20 { // Twenty pixels see no light.
			r.Data[i/20*r.Pixels()+3+i%20] = float32(b.random.NormFloat64())
		}
	}
	field, _ := run(t, refs)
	for p := range width * height {
		if math.IsNaN(field.Analyser.At(p)[0][0]) != (p < 23) {
			t.Errorf("pixel %d: %v", p, field.Analyser.At(p))
		}
	}
}

func TestBadReferencesNameTheCause(t *testing.T) {
	for seed := range uint64(3) {
		b := newBench(seed, 1)
		with := func(plate matrix) References { return b.references(0, 92, plate) }
		good := with(retarder(28, 85, 0.02))
		exchange := func(i, j int) References {
			refs := good
			refs[i].Frame, refs[j].Frame = refs[j].Frame, refs[i].Frame
			return refs
		}
		repeated, clipped, dark := good, with(retarder(30, 90, 0)), good
		repeated[2], dark[1] = b.measure("p90", 90, lupchipman.LinearDiattenuator(0, 1)), b.measure("p0", 0, matrix{})
		clipped[0].Saturated = slices.Repeat([]bool{true}, width*height)
		for i, c := range []struct {
			refs  References
			cause string
		}{
			{exchange(0, 1), "swapped"}, {exchange(2, 3), "swapped"}, {exchange(0, 3), "swapped"}, {repeated, "repeated"}, {clipped, "air is saturated"}, {dark, "p0 is dark"},
			{with(retarder(30, 178, 0)), "near 0° or 180°"}, {with(retarder(1, 90, 0)), "undetermined"}, {with(retarder(46, 90, 0)), "undetermined"},
		} {
			if field, report := run(t, c.refs); field != nil || report.Verdict != Unusable || !strings.Contains(report.Summary(), c.cause) {
				t.Errorf("case %d: %s", i, report.Summary())
			}
		}
	}
}

func TestARotatingInstrumentIsFitted(t *testing.T) {
	for seed := range uint64(12) {
		random, mirror := rand.New(rand.NewPCG(seed, 2)), seed%2 == 1
		around := func(middle, reach float64) float64 { return middle + reach*(2*random.Float64()-1) }
		scheme := states.Scheme{Count: 36 + 12*int(seed%3), Ratio: 5, Retardance: []float64{90, 127, 270}[seed%3]}
		want := candidate{values: [5]float64{around(scheme.Retardance, 20), around(scheme.Retardance, 20), around(0, 40), around(0, 40), around(0, 89)}}
		object := map[bool]matrix{false: lupchipman.Identity(), true: lupchipman.Mirror()}[mirror]
		var measured []float64
		for _, s := range scheme.Table(nil).Corrected(want.correction()).States {
			measured = append(measured, 500*s.Intensity(object)+0.3*random.NormFloat64())
		}
		report, _ := Rotating(scheme.Table(nil), measured, mirror)
		c := report.Correction
		got := []float64{c.GeneratorRetardance, c.AnalyzerRetardance, c.GeneratorOffset, c.AnalyzerOffset, c.PolarizerOffset}
		if floats.Distance(got, want.values[:], math.Inf(1)) > 0.3 || report.Verdict != Good {
			t.Errorf("seed %d: %v, want %v; %s", seed, got, want.values, report.Summary())
		}
		if wrong, _ := Rotating(scheme.Table(nil), measured, !mirror); !strings.Contains(wrong.Summary(), "--mirror") {
			t.Errorf("seed %d, with the wrong object: %s", seed, wrong.Summary())
		}
	}
}
