package clutter_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/gpu"
	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
	"quasiview/weights"
)

func engines(t *testing.T) map[string]clutter.Engine {
	gl, err := gpu.Open(nil)
	testkit.Must(t, err)
	t.Cleanup(gl.Close)
	return map[string]clutter.Engine{"cpu": clutter.CPU(), "reference": clutter.Reference(), "gl": clutter.On(gl.MulAdd)}
}

// bySVD filters through the SVD of the Casorati matrix itself, with no Gram
// matrix. A complex C is written as the real [Re Im; −Im Re].
func bySVD(s *clutter.Stack, cutoff int) (filtered, values []float64) {
	parts, n := s.Parts(), s.Frames*s.Parts()
	c := mat.NewDense(s.Pixels()*parts, n, nil)
	for i, v := range s.Data {
		if c.Set(i/n, i%n, float64(v)); s.Complex {
			c.Set(s.Pixels()+i/n, i%n^1, float64(v)*float64(1-2*(i%2)))
		}
	}
	var (
		svd       mat.SVD
		v, tissue mat.Dense
	)
	svd.Factorize(c, mat.SVDThinV)
	svd.VTo(&v)
	tissue.Product(c, v.Slice(0, n, 0, cutoff*parts), v.Slice(0, n, 0, cutoff*parts).T())
	c.Sub(c, &tissue)
	for i := range s.Frames {
		values = append(values, svd.Values(nil)[i*parts])
	}
	return c.RawMatrix().Data[:len(s.Data)], values
}

func matchesSVD(t *testing.T, s *clutter.Stack, cutoff int, engines map[string]clutter.Engine) {
	want, values := bySVD(s, cutoff)
	for name, engine := range engines {
		var r clutter.Result
		spectrum, _, err := clutter.Filter{Engine: engine}.Run(t.Context(), &r, s, cutoff)
		testkit.Must(t, err)
		got := make([]float64, len(want))
		for i, v := range r.Data {
			got[i] = float64(v)
		}
		name = fmt.Sprint(name, ", complex ", s.Complex, ": ")
		testkit.Near(t, name+"relative error", floats.Distance(got, want, 2)/floats.Norm(want, 2), 0, 1e-5)
		testkit.Near(t, name+"the last singular value", spectrum.Values[s.Frames-1]/values[s.Frames-1], 1, 1e-5)
		row := want[:s.Frames*s.Parts()]
		testkit.Near(t, name+"power", float64(r.Power[0])*float64(s.Frames)/floats.Dot(row, row), 1, 1e-4)
	}
}

func TestBloodSurvivesSixtyDecibelsUnderTheTissue(t *testing.T) {
	all := engines(t)
	for _, isComplex := range []bool{false, true} {
		u := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 61, Width: 47, Frames: 70, Seed: 1, Clutter: 60, Complex: isComplex})
		matchesSVD(t, &u.Stack, 9, all)
	}
}

func TestMeasuredIQData(t *testing.T) {
	r, err := ultrasound.Open(testkit.Measured(t, "disk_iq.npy"), "", ultrasound.TimeLast)
	testkit.Must(t, err)
	defer r.Close()
	var s clutter.Stack
	testkit.Must(t, r.Read(&s, clutter.Block{Frames: 32}))
	matchesSVD(t, &s, 3, engines(t))
}

func TestTheAutomaticCutoffBringsOutTheVessels(t *testing.T) {
	for _, frames := range []int{32, 200} {
		for _, model := range []quasisvd.Model{quasisvd.Exact, quasisvd.Randomized} {
			u := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 70, Width: 80, Frames: frames, Seed: 2, Clutter: 40, Complex: frames == 32})
			var r clutter.Result
			_, cutoff, err := clutter.Filter{Method: quasisvd.Method{Model: model}, Engine: clutter.CPU()}.Run(t.Context(), &r, &u.Stack, 0)
			testkit.Must(t, err)
			// The blood is 10 dB above the noise.
			if contrast := clutter.Contrast(r.Power, u.Vessels); contrast < 9.5 {
				t.Errorf("%v, %d frames: cutoff %d gives %.1f dB", model, frames, cutoff, contrast)
			}
		}
	}
}

func TestRSVDDoesWithoutTheGramMatrixOfALongBlock(t *testing.T) {
	all := engines(t)
	for i, spec := range []ultrasound.PhantomSpec{{Clutter: 20}, {Clutter: 60}, {Clutter: 40, Complex: true}} {
		spec.Depth, spec.Width, spec.Frames, spec.Seed = 37, 29, 300, uint64(i)
		u := ultrasound.NewPhantom(spec)
		var exact, got clutter.Result
		truth, cutoff, err := clutter.Filter{Engine: clutter.CPU()}.Run(t.Context(), &exact, &u.Stack, 0)
		testkit.Must(t, err)
		for name, engine := range all {
			filter := clutter.Filter{Method: quasisvd.Method{Model: quasisvd.Randomized}, Engine: engine}
			spectrum, _, err := filter.Run(t.Context(), &got, &u.Stack, cutoff)
			testkit.Must(t, err)
			if name = fmt.Sprint(name, spec); spectrum.Gram != nil || !math.IsNaN(spectrum.Values[cutoff]) {
				t.Errorf("%s: a Gram matrix, or more than %d values", name, cutoff)
			}
			for k := range cutoff {
				testkit.Near(t, name+" singular value", spectrum.Values[k]/truth.Values[k], 1, 0.01)
			}
			for p, want := range exact.Power {
				testkit.Near(t, name+" power", float64(got.Power[p]/want), 1, 0.01)
			}
		}
		u.Sample(40, 7)[0] = float32(math.Inf(1))
		_, _, err = clutter.Filter{Method: quasisvd.Method{Model: quasisvd.Randomized}, Engine: clutter.CPU()}.Run(t.Context(), &got, &u.Stack, cutoff)
		testkit.Fails(t, err, "(1, 11, 7) is not finite")
	}
}

func TestDegenerateStacksGiveFiniteResults(t *testing.T) {
	for _, fill := range []func(i int) float32{
		func(int) float32 { return 0 }, func(int) float32 { return 3e30 }, func(i int) float32 { return float32(i%7) * 1e-30 },
	} {
		for _, frames := range []int{6, 250} {
			var s clutter.Stack
			s.Resize(2, 1, frames, false)
			for i := range s.Data {
				s.Data[i] = fill(i)
			}
			for _, model := range []quasisvd.Model{quasisvd.Exact, quasisvd.Randomized} {
				var r clutter.Result
				_, _, err := clutter.Filter{Method: quasisvd.Method{Model: model}, Engine: clutter.CPU()}.Run(t.Context(), &r, &s, 5)
				testkit.Must(t, err)
				testkit.Near(t, "what is left", math.Abs(float64(slices.Max(r.Data))), 0, 1e-6*float64(slices.Max(s.Data)))
			}
		}
	}
}

func TestBlocksCoverEachFrameOnce(t *testing.T) {
	if got := clutter.Blocks(70, 32); !slices.Equal(got, []clutter.Block{{0, 32, 0}, {32, 32, 0}, {38, 32, 26}}) {
		t.Error(got)
	}
}

func BenchmarkFilter(b *testing.B) {
	var (
		s clutter.Stack
		r clutter.Result
	)
	s.Resize(143, 167, 500, false)
	for i := range s.Data {
		s.Data[i] = rand.Float32()
	}
	for _, model := range []quasisvd.Model{quasisvd.Exact, quasisvd.Randomized} {
		b.Run(model.String(), func(b *testing.B) {
			for b.Loop() {
				_, _, err := clutter.Filter{Method: quasisvd.Method{Model: model}, Engine: clutter.CPU()}.Run(b.Context(), &r, &s, 10)
				testkit.Must(b, err)
			}
		})
	}
}

// BenchmarkPair times lienn-pair beside exact, on phantoms of the default size.
func BenchmarkPair(b *testing.B) {
	for _, isComplex := range []bool{false, true} {
		for _, frames := range []int{32, 64, 128, 256, 500} {
			spec := ultrasound.DefaultPhantom
			spec.Frames, spec.Complex = frames, isComplex
			stack := sync.OnceValue(func() *clutter.Stack { return &ultrasound.NewPhantom(spec).Stack })
			for _, model := range []quasisvd.Model{quasisvd.Exact, quasisvd.LieNNPair} {
				method, err := weights.Library{}.Method(model, frames)
				testkit.Must(b, err)
				b.Run(fmt.Sprintf("complex=%v/frames=%d/%v", isComplex, frames, model), func(b *testing.B) {
					var r clutter.Result
					for s := stack(); b.Loop(); {
						_, _, err := clutter.Filter{Method: method, Engine: clutter.CPU()}.Run(b.Context(), &r, s, 10)
						testkit.Must(b, err)
					}
				})
			}
		}
	}
}
