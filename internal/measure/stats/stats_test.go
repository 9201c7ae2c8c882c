package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"quasiview/internal/testkit"
)

func TestAnglesAverageAcrossTheirSeam(t *testing.T) {
	azimuth, plain := Accumulator{Period: 180}, Accumulator{}
	for _, v := range []float64{177, 1, math.NaN()} {
		azimuth.Add(v)
		plain.Add(v)
	}
	testkit.Near(t, "circular mean", float64(azimuth.Summary().Mean), 179, 1e-9)
	testkit.Near(t, "circular deviation", float64(azimuth.Summary().Deviation), 2, 0.01)
	if plain.Summary() != (Summary{2, 89, 88}) || new(Accumulator).Summary().Mean.Applies() {
		t.Errorf("%+v", plain.Summary())
	}
}

func TestSpreadIsTheDeviationOfValidNeighbours(t *testing.T) {
	const width, height = 9, 70
	random := rand.New(rand.NewPCG(1, 1))
	azimuth, valid, spread := make([]float32, width*height), make([]bool, width*height), make([]float32, width*height)
	for p := range azimuth {
		azimuth[p], valid[p] = float32(math.Mod(180+10*random.NormFloat64(), 180)), random.IntN(5) > 0
	}
	AzimuthSpread(spread, azimuth, valid, width)
	for p, got := range spread {
		want := Accumulator{Period: 180}
		for q := range azimuth {
			if dx, dy := q%width-p%width, q/width-p/width; valid[q] && dx*dx <= 4 && dy*dy <= 4 {
				want.Add(float64(azimuth[q]))
			}
		}
		if valid[p] {
			testkit.Near(t, "spread", float64(got), float64(want.Summary().Deviation), 0.03)
		} else if !math.IsNaN(float64(got)) {
			t.Errorf("invalid pixel %d has a spread", p)
		}
	}
}

func TestTheQuickLogarithm(t *testing.T) {
	for v := float32(1e-20); v < 1; v = max(min(v*1.01, (1+v)/2), math.Nextafter32(v, 2)) {
		testkit.Near(t, fmt.Sprint("the ratio at ", v), float64(minusLog(v))/-math.Log(float64(v)), 1, 1e-6)
	}
}
