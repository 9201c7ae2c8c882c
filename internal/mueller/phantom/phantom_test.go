package phantom_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func TestAMovingPhantomIsPhysicalAndDecomposesToItsTruth(t *testing.T) {
	p := phantom.New(phantom.Spec{Width: 172, Height: 129, Seed: 2})
	var (
		f lupchipman.Frame
		r lupchipman.Result
	)
	for _, number := range []int{0, 17} {
		p.Frame(&f, number)
		testkit.Must(t, lupchipman.Decompose(t.Context(), &r, &f, lupchipman.Options{}))
		truth := p.Truth(number)
		if r.ValidShare() != 1 || len(slices.Compact(slices.Sorted(slices.Values(truth.Tissue)))) != 5 {
			t.Errorf("%g of the pixels are valid, or a tissue is missing", r.ValidShare())
		}
		for m, want := range truth.Maps {
			worst := 0.0
			for i, v := range r.Plane(m) {
				worst = max(worst, math.Abs(m.Info().Difference(float64(v), float64(want[i]))))
			}
			testkit.Near(t, "the error of "+m.String(), worst, 0, map[string]float64{"°": 0.01, "": 1e-6}[m.Info().Unit])
		}
	}
}

func TestTheSeedAndTheFrameNumberDecideAFrame(t *testing.T) {
	first := phantom.Still(40, 30, 3).Data
	if !slices.Equal(first, phantom.Still(40, 30, 3).Data) || slices.Equal(first, phantom.Still(40, 30, 4).Data) {
		t.Error("frames must repeat, and differ from one another")
	}
}

func TestTrainingBlocksCoverMoreThanTissue(t *testing.T) {
	random, negative := rand.New(rand.NewPCG(1, 1)), 0
	var depolarization, cosine []float64
	for range 3000 {
		a := phantom.Block(random)
		f, _ := quasisvd.Method{}.Factorize(a)
		depolarization, cosine = append(depolarization, 1-floats.Sum(f.D)/3), append(cosine, (f.R.Trace()-1)/2)
		if mat.Det(a) < 0 {
			negative++
		}
	}
	if slices.Min(depolarization) > 0.03 || slices.Max(depolarization) < 0.985 || slices.Min(cosine) > -0.999 || slices.Max(cosine) < 0.999 || negative < 60 {
		t.Errorf("depolarisation %g to %g, %d negative determinants", slices.Min(depolarization), slices.Max(depolarization), negative)
	}
}
