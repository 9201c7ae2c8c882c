package dataset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func TestAugmentationTurnsThePixelAndKeepsItsPhysics(t *testing.T) {
	m := lupchipman.Depolarizer(0.5, 0.4, 0.2).Mul(lupchipman.LinearRetarder(20, 30)).Mul(lupchipman.CircularRetarder(10))
	random, handedness, quadrants := rand.New(rand.NewPCG(1, 1)), map[bool]int{}, map[[2]bool]int{}
	for range 100 {
		f, _ := quasisvd.Method{}.Factorize(Pixels{m}.Draw(random))
		if !floats.EqualApprox(append(f.D, f.R.At(2, 2)), []float64{0.5, 0.4, 0.2, 0.8660254}, 1e-6) {
			t.Fatalf("depolarisation or retardance changed: %v", f.D)
		}
		handedness[f.R.At(1, 0) > f.R.At(0, 1)]++
		quadrants[[2]bool{f.R.At(0, 2) > 0, f.R.At(1, 2) > 0}]++
	}
	if len(handedness) != 2 || len(quadrants) != 4 {
		t.Errorf("mirror images %v, directions %v", handedness, quadrants)
	}
}

func TestValidationTakesWholeCaptures(t *testing.T) {
	training, validation, heldOut := Split([][]int{{0, 0}, {1, 1}, {2, 2}}, 1)
	if len(heldOut) != 1 || !slices.Equal(validation, []int{heldOut[0], heldOut[0]}) || len(training) != 4 || slices.Contains(training, heldOut[0]) {
		t.Errorf("training %v, validation %v, held out %v", training, validation, heldOut)
	}
}
