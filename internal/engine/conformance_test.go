package engine

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"quasiview/internal/engine/checkup"
	"quasiview/internal/format"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	. "quasiview/lupchipman" //nolint:revive // The optical elements read as formulas.
	"quasiview/quasisvd"
)

// eachEngine holds every engine and instruction set to the same test.
func eachEngine(t *testing.T, test func(t *testing.T, e *Engine)) {
	run := func(name string, kind Kind, set isa.Set) {
		t.Run(name, func(t *testing.T) {
			t.Setenv(isa.Variable, set.String())
			e, err := Open(kind, Host{})
			testkit.Must(t, err)
			defer e.Close()
			test(t, e)
		})
	}
	run("reference", Reference, isa.Go)
	run("gl", GL, isa.Go)
	for _, set := range isa.Available() {
		run(set.String(), CPU, set)
	}
}

func decompose(t *testing.T, e *Engine, f *Frame, o Options) *Result {
	t.Helper()
	var r Result
	testkit.Must(t, e.Decompose(t.Context(), &r, f, o))
	return &r
}

func row(matrices ...Matrix) *Frame {
	f := NewFrame(len(matrices), 1)
	for p, m := range matrices {
		f.Set(p, m)
	}
	return f
}

// fastMethods lists every model that all engines run, and some refined ones.
func fastMethods(t *testing.T) []quasisvd.Method {
	methods, err := checkup.Methods()
	testkit.Must(t, err)
	return methods
}

func TestKnownElements(t *testing.T) {
	type values = map[Map]float64
	cases := []struct {
		m    Matrix
		want values
	}{
		{Identity().Scale(7), values{Intensity: 7, Retardance: 0, Depolarization: 0, Diattenuation: 0, Polarizance: 0}},
		{LinearRetarder(30, 90), values{Azimuth: 30, LinearRetardance: 90, Retardance: 90, CircularRetardance: 0}},
		{LinearRetarder(179.9, 2), values{Azimuth: 179.9, LinearRetardance: 2}},
		{LinearRetarder(135, 175), values{Azimuth: 135, LinearRetardance: 175}},
		{Mirror(), values{Retardance: 180, LinearRetardance: 180, Depolarization: 0}},
		{CircularRetarder(-140), values{CircularRetardance: -140, Retardance: 140, LinearRetardance: 0}},
		{LinearDiattenuator(120, 0.6), values{Diattenuation: 0.6, LinearDiattenuation: 0.6, DiattenuationAxis: 120, Polarizance: 0.6, Retardance: 0}},
		{Matrix{{1, 0, 0, -0.6}, {1: 0.8}, {2: 0.8}, {-0.6, 0, 0, 1}}, values{CircularDiattenuation: 0.6, LinearDiattenuation: 0, Depolarization: 0}},
		{Depolarizer(0.6, 0.5, 0.4), values{Depolarization: 0.5, Retardance: 0}},
		{Depolarizer(0, 0, 0), values{Depolarization: 1}},
		{Depolarizer(0.9, 0, 0), values{Depolarization: 0.7}},
		// This one is too near rank 1 for the closed form.
		{Depolarizer(0.9, 0.003, 0.002).Mul(LinearRetarder(70, 40)), values{Azimuth: 70, LinearRetardance: 40}},
		{
			Depolarizer(0.3, 0.2, 0.1).Rotated(10).Mul(LinearRetarder(110, 35)).Mul(CircularRetarder(12)).Mul(LinearDiattenuator(55, 0.2)).Scale(1e-20),
			values{Azimuth: 110, LinearRetardance: 35, CircularRetardance: 12, Depolarization: 0.8, Diattenuation: 0.2, DiattenuationAxis: 55},
		},
	}
	eachEngine(t, func(t *testing.T, e *Engine) {
		for i, c := range cases {
			for _, factors := range []bool{false, true} {
				r := decompose(t, e, row(c.m), Options{Factors: factors})
				if !r.Valid[0] {
					t.Errorf("case %d is invalid", i)
				}
				for m, want := range c.want {
					tolerance := map[string]float64{"°": 2e-3, "": 1e-5}[m.Info().Unit]
					testkit.Near(t, fmt.Sprint("case ", i, ": error of ", m), m.Info().Difference(float64(r.Plane(m)[0]), want), 0, tolerance)
				}
			}
		}
	})
}

func TestOnlyPixelsWithoutDecompositionAreNaN(t *testing.T) {
	undefined := []Matrix{
		{}, Identity().Scale(-1), Depolarizer(1, math.NaN(), 1), Depolarizer(1, 1, math.Inf(-1)), {{math.Inf(1)}},
		LinearDiattenuator(0, 1).Scale(0.3), LinearDiattenuator(0, 1).Scale(41), {{1, 0.8, 0.8}},
	}
	unphysical := []Matrix{Depolarizer(1, 1, 0.5), Depolarizer(0.2, 0.2, -0.2), Depolarizer(1e6, 2, 0), {{1}, {2}}}
	degenerate := []Matrix{Depolarizer(0, 0, 0), Depolarizer(0, 0.5, 0), Depolarizer(0.3, 0, 0.3), Depolarizer(1e-25, 0, 0), Identity()}
	f := row(slices.Concat(undefined, unphysical, degenerate)...)
	eachEngine(t, func(t *testing.T, e *Engine) {
		for _, method := range fastMethods(t) {
			r := decompose(t, e, f, Options{Method: method, Factors: true})
			for i, v := range slices.Concat(r.Data[:int(Intensity)*f.Pixels()], r.Retarder, r.X, r.D, r.Y) {
				if p := i % f.Pixels(); math.IsNaN(float64(v)) != (p < len(undefined)) || math.IsInf(float64(v), 0) {
					t.Fatalf("%v: plane %d of pixel %d is %g", method, i/f.Pixels(), p, v)
				}
			}
			if first := slices.Index(r.Valid, true); first != len(undefined)+len(unphysical) || slices.Contains(r.Valid[first:], false) {
				t.Errorf("%v: valid = %v", method, r.Valid)
			}
		}
	})
}

func TestTheMask(t *testing.T) {
	// The least coherency eigenvalue of diag(1, 1, 1, v) is (v − 1)/4. The last
	// two blocks have determinants too small for float32 to be sure of.
	f := row(Depolarizer(1, 1, 1-3e-4), Depolarizer(1, 1, 1-5e-4), Identity(), Depolarizer(0.3, 0.3, 1e-12), Depolarizer(0.3, 0.3, -1e-12))
	f.Saturated = []bool{2: true, 4: false}
	eachEngine(t, func(t *testing.T, e *Engine) {
		for tolerance, want := range map[float64][]bool{0: {true, false, false, true, false}, 1e-3: {true, true, false, true, false}} {
			if got := decompose(t, e, f, Options{Tolerance: tolerance}).Valid; !slices.Equal(got, want) {
				t.Errorf("tolerance %g: %v, want %v", tolerance, got, want)
			}
		}
	})
}

func agree(t *testing.T, f *Frame, methods []quasisvd.Method) {
	want := make([]Result, len(methods))
	for i, method := range methods {
		testkit.Must(t, Decompose(t.Context(), &want[i], f, Options{Method: method, Factors: true}))
	}
	eachEngine(t, func(t *testing.T, e *Engine) {
		if e.where.Engine == Reference {
			return
		}
		for i, method := range methods {
			for _, factors := range []bool{true, false} {
				got := decompose(t, e, f, Options{Method: method, Factors: factors})
				if a := metrics.Agree(got, &want[i]); !a.Passes() {
					t.Errorf("%v, factors %v: %+v", method, factors, a)
				}
			}
		}
	})
}

func TestEnginesAgreeOnEveryModel(t *testing.T) {
	agree(t, phantom.Random(131, 67, 1), fastMethods(t))
}

func measured(t *testing.T, name string) *Frame {
	var files format.Files
	defer files.Close()
	image, err := capture.Open(&files, testkit.Measured(t, name), capture.Options{})
	testkit.Must(t, err)
	f := new(Frame)
	testkit.Must(t, image.Read(f, 0))
	return f
}

func TestEnginesAgreeOnMeasuredData(t *testing.T) {
	agree(t, measured(t, "horao_scan.npy"), fastMethods(t))
}

func TestFactorsAreOrthogonalAndGiveBackTheBlock(t *testing.T) {
	f := phantom.Random(53, 37, 2)
	eachEngine(t, func(t *testing.T, e *Engine) {
		for _, method := range fastMethods(t) {
			if method.Model != quasisvd.Exact && !method.Model.Info().Refinable {
				continue
			}
			r, n, drift, miss := decompose(t, e, f, Options{Method: method, Factors: true}), f.Pixels(), 0.0, 0.0
			for p := range n {
				for ij := range 9 {
					i, j, gram, back := ij/3, ij%3, 0.0, 0.0
					for k := range 3 {
						gram += float64(r.X[(3*i+k)*n+p] * r.X[(3*j+k)*n+p])
						back += float64(r.X[(3*i+k)*n+p] * r.D[k*n+p] * r.Y[(3*j+k)*n+p])
					}
					drift, miss = max(drift, math.Abs(gram-Identity()[i][j])), max(miss, math.Abs(back-f.At(p).Block().At(i, j)))
				}
			}
			testkit.Near(t, fmt.Sprint(method, ": XXᵀ − I"), drift, 0, 1e-5)
			testkit.Near(t, fmt.Sprint(method, ": XDYᵀ − A"), miss, 0, 1e-5)
		}
	})
}

// A pixel's result must not depend on the size of the image or on its place in it.
func TestEverySizeGivesTheSamePixels(t *testing.T) {
	pattern := phantom.Random(257, 1, 3)
	eachEngine(t, func(t *testing.T, e *Engine) {
		want := decompose(t, e, pattern, Options{})
		sizes := [][2]int{{1, 1}, {7, 1}, {1, 17}, {9, 7}, {13, 5}, {241, 17}}
		if e.where.Engine != Reference {
			sizes = append(sizes, [2]int{1601, 1399}) // over llvmpipe's 128 MiB buffers
		}
		var got Result
		for _, size := range sizes {
			f := NewFrame(size[0], size[1])
			for i := range f.Data {
				f.Data[i] = pattern.Data[i/f.Pixels()*257+i%f.Pixels()%257]
			}
			testkit.Must(t, e.Decompose(t.Context(), &got, f, Options{}))
			for i, v := range got.Data {
				if p := i % f.Pixels(); v != want.Data[i/f.Pixels()*257+p%257] || got.Valid[p] != want.Valid[p%257] {
					t.Fatalf("%v: plane %d of pixel %d differs", size, i/f.Pixels(), p)
				}
			}
		}
	})
}
