package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestFibresOutweighBareGlass(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, azimuth := range []float64{0, 30, 90, 179.5} {
		var fibres Fibres
		for range 100 {
			fibres.Add(azimuth, 25)
			for range 3 {
				fibres.Add(math.Mod(azimuth+60+40*random.Float64(), 180), 0.02)
			}
		}
		fibres.Add(math.NaN(), 25)
		fibres.Add(10, math.NaN())
		got := fibres.Alignment()
		testkit.Near(t, "azimuth error", lupchipman.Azimuth.Info().Difference(float64(got.Azimuth), azimuth), 0, 0.05)
		testkit.Near(t, "coherence", float64(got.Coherence), 0.995, 0.001)
	}
}

func TestCrossedFibresLeaveTheStronger(t *testing.T) {
	var fibres Fibres
	fibres.Add(20, 10)
	fibres.Add(110, 30)
	testkit.Near(t, "azimuth", float64(fibres.Alignment().Azimuth), 110, 1e-9)
	testkit.Near(t, "coherence", float64(fibres.Alignment().Coherence), 0.5, 1e-9)
}

func TestBalancedDirectionsHaveNoMean(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for directions := 2; directions < 40; directions++ {
		var fibres Fibres
		start, axes, turns := 180*random.Float64(), Accumulator{Period: 180}, Accumulator{Period: 360, Min: -180}
		for i := range directions {
			angle := float64(float32(math.Mod(start+180*float64(i)/float64(directions)+0.01*random.Float64(), 180)))
			fibres.Add(angle, 20)
			axes.Add(angle)
			turns.Add(2*angle - 180)
		}
		if a := fibres.Alignment(); a.Azimuth.Applies() || !(a.Coherence < 1e-3) || axes.Summary().Mean.Applies() || turns.Summary().Mean.Applies() {
			t.Errorf("%d directions: %+v, %+v, %+v", directions, a, axes.Summary(), turns.Summary())
		}
	}
}

func TestRoundingIsNoRetardance(t *testing.T) {
	var fibres Fibres
	fibres.Add(45, 1e-5)
	for _, a := range []Alignment{fibres.Alignment(), new(Fibres).Alignment()} {
		if a.Azimuth.Applies() || a.Coherence.Applies() {
			t.Errorf("%+v", a)
		}
	}
}
