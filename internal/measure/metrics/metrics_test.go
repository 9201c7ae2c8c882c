package metrics_test

import (
	"math"
	"testing"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestSSIMMatchesScikitImage(t *testing.T) {
	a, b := make([]float64, 13*12), make([]float64, 13*12)
	for i := range a {
		a[i] = math.Sin(0.37 * float64(i))
		b[i] = a[i] + 0.3*math.Cos(0.11*float64(i*i))
	}
	got := metrics.SSIM(a, b, 13, 2)
	for p, want := range map[int]float64{0: 0.100684311, 12: 0.932856115, 70: 0.885811418, 155: 0.929273741} {
		testkit.Near(t, "SSIM", got[p], want, 1e-8)
	}
}

func TestScoresOfAKnownError(t *testing.T) {
	decompose := func(azimuth, kept float64) *lupchipman.Result {
		f, r := lupchipman.NewFrame(1, 1), new(lupchipman.Result)
		f.Set(0, lupchipman.Depolarizer(kept, kept, kept).Mul(lupchipman.LinearRetarder(azimuth, 30)))
		testkit.Must(t, lupchipman.Decompose(t.Context(), r, f, lupchipman.Options{Factors: true}))
		return r
	}
	got, exact := decompose(179, 0.55), decompose(2, 0.5)
	for i := range got.Y {
		got.Y[i] *= 2
	}
	got.X = nil
	s := metrics.Score(got, exact)
	testkit.Near(t, "the azimuth error across 180°", float64(s.AzimuthMedian), 3, 1e-4)
	testkit.Near(t, "D rel", float64(s.DRelative), 0.1, 1e-6)
	testkit.Near(t, "Y ort", float64(s.YOrthogonality), 3, 1e-5)
	if s.XOrthogonality.Applies() || metrics.Agree(got, exact).Passes() || !metrics.Agree(exact, exact).Passes() {
		t.Errorf("%+v, %+v", s, metrics.Agree(got, exact))
	}
}
