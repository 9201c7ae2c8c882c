package train

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// X must jump somewhere as A turns, and a network is poor near its jumps. The
// mean loss does not mind where they lie, but the pixels of a specimen are
// alike, so in some direction they meet a jump together. With Recipe.Turns,
// samples come as such specimens, and each counts by its worst directions.
const (
	specimenPixels = 4
	maxScatter     = 0.2 // of a specimen's pixels, relative to its matrix
	maxTurns       = 90
)

// specimen is the number of consecutive samples that are scored together.
func (r Recipe) specimen() int {
	if r.Turns <= 1 {
		return 1
	}
	return r.Turns * specimenPixels
}

// turned returns pixels scattered about a, in each of some evenly spaced turns
// about the last axis, which is what turning a specimen does to its block.
func turned(a *mat.Dense, turns int, random *rand.Rand) []*mat.Dense {
	if turns <= 1 {
		return []*mat.Dense{a}
	}
	matrices, scatter := make([]*mat.Dense, turns*specimenPixels), maxScatter*random.Float64()
	for p := range specimenPixels {
		pixel := mat.NewDense(3, 3, nil)
		pixel.Apply(func(int, int, float64) float64 { return scatter * random.NormFloat64() }, pixel)
		pixel.Mul(pixel, a)
		pixel.Add(pixel, a)
		for turn := range turns {
			rotation := mat.DenseCopyOf(r3.NewRotation(2*math.Pi*float64(turn)/float64(turns), r3.Vec{Z: 1}).Mat())
			var half, whole mat.Dense
			half.Mul(rotation, pixel)
			whole.Mul(&half, rotation.T())
			matrices[turn*specimenPixels+p] = &whole
		}
	}
	return matrices
}

// softWorst returns a specimen's summed loss as if each direction were as bad
// as the fourth-power mean over them, a maximum that leaves every direction a
// gradient. It replaces each sample's loss by the result's derivative in it.
func softWorst(losses []float64) float64 {
	turns, mean := float64(len(losses)/specimenPixels), 0.0
	for first := 0; first < len(losses); first += specimenPixels {
		sum := floats.Sum(losses[first:][:specimenPixels])
		mean += sum * sum * sum * sum / turns
	}
	worst := math.Sqrt(math.Sqrt(mean))
	for first := 0; first < len(losses); first += specimenPixels {
		share := floats.Sum(losses[first:][:specimenPixels]) / worst
		for p := range specimenPixels {
			losses[first+p] = share * share * share
		}
	}
	return turns * worst
}
