package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFitRotatingFindsSeededInstruments(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		around := func(centre, reach float64) float64 { return centre + reach*(2*random.Float64()-1) }
		plate, mirror := []float64{90, 127, 270}[seed%3], seed%2 == 1
		want := Rotating{around(plate, 20), around(plate, 20), around(0, 40), around(0, 40), around(0, 85)}
		poses, measured := make([]Pose, 36), make([]float64, 36)
		for k := range poses {
			poses[k], measured[k] = Pose{GeneratorRetarder: 5 * float64(k), AnalyzerRetarder: 25 * float64(k)}, 1
		}
		for k, v := range (rotatingProblem{poses, measured, mirror}).evaluate(want).Fitted {
			measured[k] = 900*v + random.NormFloat64()
		}
		got, err := FitRotating(poses, measured, Rotating{GeneratorRetardance: plate, AnalyzerRetardance: plate}, mirror)
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range got.unknowns() {
			if !(math.Abs(*v-*want.unknowns()[i]) < 0.5) {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got.Rotating, want)
			}
		}
	}
}

func TestFitRotatingRefusesTooLittle(t *testing.T) {
	for name, measured := range map[string][]float64{"few": {1, 2, 3}, "dark": make([]float64, 16)} {
		if _, err := FitRotating(make([]Pose, len(measured)), measured, Rotating{}, false); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
