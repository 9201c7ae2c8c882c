package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quasiview/internal/testkit"
)

func TestQuartilesOfAnglesCrossTheSeam(t *testing.T) {
	for _, c := range []struct {
		values        []float64
		period, least float64
		want          Quartiles
	}{
		{[]float64{170, 178, 2, 6, 20}, 0, 0, Quartiles{20, 6, 170}},
		{[]float64{170, 178, 2, 6, 20}, 180, 0, Quartiles{2, 178, 6}},
		{[]float64{176, 2}, 180, 0, Quartiles{179, 177.5, 0.5}},
		{[]float64{-170, 170, 160}, 360, -180, Quartiles{170, 165, -180}},
	} {
		if got := QuartilesOf(slices.Clone(c.values), c.period, c.least); got != c.want {
			t.Errorf("%v: %v", c, got)
		}
	}
	if QuartilesOf(nil, 180, 0).Median.Applies() {
		t.Error("no angles have a median")
	}
}

func TestNoAngleIsNearerToAllThanTheMedian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 60; n++ {
		var angles []float64
		for range n {
			angles = append(angles, 180*random.Float64())
		}
		distance := func(from float64) (sum float64) {
			for _, a := range angles {
				sum += math.Abs(math.Remainder(a-from, 180))
			}
			return sum
		}
		least := math.Inf(1)
		for _, a := range angles {
			least = min(least, distance(a))
		}
		testkit.Near(t, "the sum of distances", distance(float64(QuartilesOf(slices.Clone(angles), 180, 0).Median)), least, 1e-9)
	}
}
