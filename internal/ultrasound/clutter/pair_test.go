package clutter_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
	"quasiview/weights"
)

func pairFilter(t *testing.T, frames int) clutter.Filter {
	method, err := weights.Library{}.Method(quasisvd.LieNNPair, frames)
	testkit.Must(t, err)
	return clutter.Filter{Method: method, Engine: clutter.CPU()}
}

// missOfExact is the root mean square of the power Doppler's error in dB, at the
// exact filter's cutoff, which f is not told until it has analysed the stack.
func missOfExact(t *testing.T, f clutter.Filter, s *clutter.Stack, cutoff int) float64 {
	var want, got clutter.Result
	_, cutoff, err := clutter.Filter{Engine: clutter.CPU()}.Run(t.Context(), &want, s, cutoff)
	testkit.Must(t, err)
	spectrum, err := f.Analyze(t.Context(), s, 0)
	testkit.Must(t, err)
	testkit.Must(t, f.Apply(t.Context(), &got, s, spectrum, cutoff))
	sum := 0.0
	for p, power := range want.Power {
		miss := 10 * math.Log10(float64(got.Power[p]/power))
		sum += miss * miss
	}
	return math.Sqrt(sum / float64(len(want.Power)))
}

func TestPairFiltersLikeExactAtAnyLength(t *testing.T) {
	for _, frames := range []int{8, 32, 75, 200} {
		for _, isComplex := range []bool{false, true} {
			u := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 41, Width: 53, Frames: frames, Seed: 7, Clutter: 50, Complex: isComplex})
			testkit.Near(t, fmt.Sprint(frames, " frames, complex ", isComplex), missOfExact(t, pairFilter(t, frames), &u.Stack, 0), 0, 0.05)
		}
	}
}

func TestPairNeedsItsNetwork(t *testing.T) {
	u := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 41, Width: 53, Frames: 200, Seed: 7, Clutter: 50})
	f := pairFilter(t, 200)
	learned := missOfExact(t, f, &u.Stack, 0)
	f.Method.Network = quasisvd.NewNetwork(quasisvd.LieNNPair, 200)
	if miss := missOfExact(t, f, &u.Stack, 0); miss < 10*learned {
		t.Errorf("gains of 1 miss by %.2g dB, and the learned ones by %.2g", miss, learned)
	}
}

// Unlike the phantom's, this tissue jumps from frame to frame, and it has more
// components than the steps work on at first.
func TestPairRemovesRoughTissueOfHighRank(t *testing.T) {
	const frames, rank = 120, 30
	var s clutter.Stack
	s.Resize(30, 40, frames, false)
	random := rand.New(rand.NewPCG(1, 2))
	courses := make([]float64, rank*frames)
	for i := range courses {
		courses[i] = random.NormFloat64() * 1000 * math.Pow(0.8, float64(i/frames))
	}
	for p := range s.Pixels() {
		for k := range rank {
			echo := random.NormFloat64()
			for f := range frames {
				s.Sample(p, f)[0] += float32(echo*courses[k*frames+f] + 0.1*random.NormFloat64())
			}
		}
	}
	testkit.Near(t, "the miss", missOfExact(t, pairFilter(t, frames), &s, rank), 0, 0.05)
}

func TestPairRemovesAConstantOfAnySize(t *testing.T) {
	for _, frames := range []int{2, 4, 6, 60} {
		for _, level := range []float32{0, 3e30, 1e-30} {
			var (
				s clutter.Stack
				r clutter.Result
			)
			s.Resize(2, 1, frames, frames%3 == 0)
			for i := range s.Data {
				s.Data[i] = level
			}
			_, _, err := pairFilter(t, frames).Run(t.Context(), &r, &s, 0)
			testkit.Must(t, err)
			for _, v := range r.Data {
				testkit.Near(t, fmt.Sprint("what is left of ", frames, " frames"), float64(v), 0, 1e-3*float64(level))
			}
		}
	}
}
