package train

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestTurnsAreThoseOfTheSpecimen(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	blocks := turned(phantom.Block(random), 5, random)
	for i, block := range blocks {
		m := lupchipman.Identity()
		for e, v := range blocks[i%specimenPixels].RawMatrix().Data {
			m[1+e/3][1+e%3] = v
		}
		if want := m.Rotated(36 * float64(i/specimenPixels)).Block(); !mat.EqualApprox(block, want, 1e-12) {
			t.Errorf("block %d is %v, want %v", i, block, want)
		}
	}
}

func TestOneBadDirectionCostsMoreThanOneBadPixel(t *testing.T) {
	testkit.Near(t, "a bad pixel in each direction", softWorst([]float64{1, 0, 0, 0, 0, 1, 0, 0}), 2, 1e-12)
	testkit.Near(t, "both in one direction", softWorst([]float64{1, 1, 0, 0, 0, 0, 0, 0}), 2*math.Pow(8, 0.25), 1e-12)
}

func TestSOAPFitsTurnsMoreCloselyAndRepeats(t *testing.T) {
	job := shortJob()
	job.Turns, job.Steps, job.Pool = 3, 150, 6000 // The batch is no whole number of specimens.
	plain, err := job.Run(t.Context())
	testkit.Must(t, err)
	job.SOAP = true
	first, err := job.Run(t.Context())
	testkit.Must(t, err)
	if !(first.Best.Validation < plain.Best.Validation) {
		t.Errorf("SOAP reached %g and AdamW %g", first.Best.Validation, plain.Best.Validation)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again, _ := job.Run(t.Context()); again.Network.Digest() != first.Network.Digest() {
		t.Error("the weights depend on the cores")
	}
	job.Size = 4
	testkit.Fails(t, job.Check(), "3×3")
}
