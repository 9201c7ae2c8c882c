package extra

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// ten are a pixel's maps from Entropy on.
type ten [10]float64

func (v ten) of(m Map) float64 { return v[m-Entropy] }

// onEveryEngine gives check the maps of the matrices, from the reference and from each instruction set.
func onEveryEngine(t *testing.T, matrices []lupchipman.Matrix, check func(t *testing.T, pixels []ten)) {
	f, n := lupchipman.NewFrame(len(matrices), 1), len(matrices)
	for p, m := range matrices {
		f.Set(p, m)
	}
	run := func(name string, fill func(purity, differential []float32)) {
		planes, pixels := make([]float32, 10*n), make([]ten, n)
		fill(planes[:5*n], planes[5*n:])
		for i, v := range planes {
			pixels[i%n][i/n] = float64(v)
		}
		t.Run(name, func(t *testing.T) { check(t, pixels) })
	}
	run("reference", func(a, b []float32) { plainly(a, f, purityOf); plainly(b, f, differentialOf) })
	for _, set := range isa.Available() {
		var fast cpu.OtherMaps
		run(set.String(), func(a, b []float32) { fast.Purity(set, a, f); fast.Differential(set, b, f) })
	}
}

func near(m Map, got, want float64) bool {
	tolerance := 5e-5
	if m.Info().Unit == "°" {
		tolerance = 0.01
	}
	return math.Abs(m.Info().Difference(got, want)) < tolerance || math.IsNaN(got) && math.IsNaN(want)
}

// mixture is a medium with all its properties at once.
func mixture(azimuth, linear, circular, dichroism float64, loss [3]float64) (m lupchipman.Matrix) {
	sin, cos := math.Sincos(azimuth * math.Pi / 90)
	s, c, r := sin*linear*math.Pi/180, cos*linear*math.Pi/180, circular*math.Pi/180
	var exp mat.Dense
	exp.Exp(mat.NewDense(4, 4, []float64{
		0, 0.6 * dichroism, 0, 0.8 * dichroism,
		0.6 * dichroism, -loss[0], -r, s,
		0, r, -loss[1], -c,
		0.8 * dichroism, -s, c, -loss[2],
	}))
	for e := range 16 {
		m[e/4][e%4] = exp.At(e/4, e%4)
	}
	return m
}

func TestKnownElements(t *testing.T) {
	nan := math.NaN()
	sheared := lupchipman.Depolarizer(0.5, 0.5, 0.5) // It has too few eigenvectors.
	sheared[2][1] = 0.1
	unmeasured := lupchipman.Identity()
	unmeasured[3][1] = nan
	cases := []struct {
		name string
		m    lupchipman.Matrix
		want map[Map]float64
	}{
		{"air", lupchipman.Identity().Scale(300), map[Map]float64{
			Entropy: 0, Purity1: 1, Purity2: 1, Purity3: 1, DepolarizationIndex: 1, DifferentialLinearRetardance: 0,
			DifferentialCircularRetardance: 0, DifferentialDiattenuation: 0, DifferentialDepolarization: 0,
		}},
		{"wave plate", lupchipman.LinearRetarder(130, 87), map[Map]float64{Entropy: 0, DifferentialAzimuth: 130, DifferentialLinearRetardance: 87}},
		{"nearly a half-wave plate", lupchipman.LinearRetarder(25, 179), map[Map]float64{DifferentialAzimuth: 25, DifferentialLinearRetardance: 179}},
		{"rotator", lupchipman.CircularRetarder(-40), map[Map]float64{DifferentialCircularRetardance: -40, DifferentialLinearRetardance: 0}},
		{"diattenuator", lupchipman.LinearDiattenuator(70, 0.95), map[Map]float64{Purity1: 1, DifferentialDiattenuation: 0.95, DifferentialDepolarization: 0}},
		{"depolariser", lupchipman.Depolarizer(0.2, 0.2, 0.2), map[Map]float64{
			Entropy: -(0.4*math.Log(0.4) + 0.6*math.Log(0.2)) / math.Log(4), Purity1: 0.2, Purity2: 0.2, Purity3: 0.2,
			DepolarizationIndex: 0.2, DifferentialDepolarization: 0.8, DifferentialLinearRetardance: 0,
		}},
		{"uneven depolariser", lupchipman.Depolarizer(0.5, 0.3, 0.1), map[Map]float64{Purity1: 0.2, Purity2: 0.4, Purity3: 0.7, DifferentialDepolarization: 0.7}},
		{"deep depolariser", lupchipman.Depolarizer(1e-4, 1e-4, 1e-4).Mul(lupchipman.LinearRetarder(10, 60)), map[Map]float64{
			DifferentialAzimuth: 10, DifferentialLinearRetardance: 60, DifferentialDepolarization: 1 - 1e-4,
		}},
		{"ideal depolariser", lupchipman.Matrix{{1}}, map[Map]float64{Entropy: 1, Purity3: 0, DepolarizationIndex: 0, DifferentialDepolarization: nan}},
		{"sheared", sheared, map[Map]float64{DifferentialCircularRetardance: 18 / math.Pi, DifferentialDepolarization: 0.5}},
		{"mixture", mixture(155, 70, 25, 0.3, [3]float64{1, 1, 2}), map[Map]float64{
			DifferentialAzimuth: 155, DifferentialLinearRetardance: 70, DifferentialCircularRetardance: 25,
			DifferentialDiattenuation: math.Tanh(0.3), DifferentialDepolarization: 1 - (2/math.E+1/math.E/math.E)/3,
		}},
		{"mirror", lupchipman.Depolarizer(0.5, -0.5, -0.3), map[Map]float64{Purity1: 0.4, DifferentialAzimuth: nan, DifferentialDiattenuation: nan}},
		{"singular but for rounding", lupchipman.Depolarizer(0.3, 0.3, 1e-9), map[Map]float64{DifferentialLinearRetardance: nan}},
		{"improper", lupchipman.Depolarizer(0.3, 0.3, -0.1), map[Map]float64{DifferentialLinearRetardance: nan}},
		{"too clear", lupchipman.Depolarizer(1.1, 1.1, 1.1), map[Map]float64{Entropy: 0, Purity1: 1, DepolarizationIndex: 1.1}},
		{"dark", lupchipman.Matrix{}, map[Map]float64{Entropy: nan, DepolarizationIndex: nan, DifferentialAzimuth: nan}},
		{"unmeasured", unmeasured, map[Map]float64{Purity2: nan, DifferentialDepolarization: nan}},
	}
	var matrices []lupchipman.Matrix
	for _, c := range cases {
		matrices = append(matrices, c.m)
	}
	onEveryEngine(t, matrices, func(t *testing.T, pixels []ten) {
		for p, c := range cases {
			for m, want := range c.want {
				if got := pixels[p].of(m); !near(m, got, want) {
					t.Errorf("%s: %v is %g, not %g", c.name, m, got, want)
				}
			}
		}
	})
}

func randomMedia(n int) (media []lupchipman.Matrix) {
	r := rand.New(rand.NewPCG(17, 1))
	for range n {
		loss := 3 * r.Float64()
		media = append(media, mixture(180*r.Float64(), 5+140*r.Float64(), 100*r.Float64()-50, 0.4*r.Float64(),
			[3]float64{loss, loss * (1 + 0.2*r.Float64()), loss * (1 + 0.4*r.Float64())}))
	}
	return media
}

func TestEnginesAgreeAndTheIndicesAreOrdered(t *testing.T) {
	var reference []ten
	onEveryEngine(t, randomMedia(1001), func(t *testing.T, pixels []ten) {
		if reference == nil {
			reference = pixels
		}
		for p, v := range pixels {
			if one, two, three := v.of(Purity1), v.of(Purity2), v.of(Purity3); !(0 <= one && one <= two && two <= three && three <= 1) {
				t.Fatalf("the indices are %g, %g and %g", one, two, three)
			}
			for m := Entropy; m < Count; m++ {
				if math.IsNaN(v.of(m)) || !near(m, v.of(m), reference[p].of(m)) {
					t.Fatalf("%v is %g, not %g", m, v.of(m), reference[p].of(m))
				}
			}
		}
	})
}

func TestRetardersLeavePurityAlone(t *testing.T) {
	var matrices []lupchipman.Matrix
	for i, m := range randomMedia(100) {
		plate := lupchipman.LinearRetarder(float64(7*i), float64(11*i)).Mul(lupchipman.CircularRetarder(float64(i)))
		matrices = append(matrices, m, plate.Mul(m), m.Mul(plate))
	}
	onEveryEngine(t, matrices, func(t *testing.T, pixels []ten) {
		for p, v := range pixels {
			for m := Entropy; m <= DepolarizationIndex; m++ {
				if want := pixels[p/3*3].of(m); !near(m, v.of(m), want) {
					t.Fatalf("%v went from %g to %g", m, want, v.of(m))
				}
			}
		}
	})
}

func TestAPixelDoesNotDependOnItsNeighbours(t *testing.T) {
	medium, matrices := randomMedia(1)[0], make([]lupchipman.Matrix, 130)
	for p := range matrices {
		matrices[p] = medium
	}
	matrices[1] = lupchipman.Depolarizer(0.5, -0.5, -0.3) // whose root never settles
	onEveryEngine(t, matrices, func(t *testing.T, pixels []ten) {
		if pixels[0] != pixels[129] {
			t.Errorf("%v differs from %v", pixels[0], pixels[129])
		}
	})
}

func BenchmarkOtherMaps(b *testing.B) {
	f := phantom.Still(516, 388, 0)
	planes := make([]float32, 5*f.Pixels())
	for _, set := range isa.Available() {
		b.Run(set.String(), func(b *testing.B) {
			var fast cpu.OtherMaps
			for b.Loop() {
				fast.Purity(set, planes, f)
				fast.Differential(set, planes, f)
			}
		})
	}
}
