package train

import (
	"errors"
	"fmt"
	"time"

	"quasiview/internal/linalg/pairs"
	"quasiview/quasisvd"
)

// Recipe holds the numbers of a run. Equal recipes and sources give equal
// weights on any number of cores.
type Recipe struct {
	Epochs       int
	Steps        int // in an epoch
	Batch        int
	Pool         int // fresh samples drawn for each epoch, and once for validation
	LearningRate float64
	Seed         uint64
	Turns        int  // above 1, the directions of a 3×3 matrix whose worst is learned
	SOAP         bool // in place of AdamW
}

// Check reports numbers that make no sense.
func (r Recipe) Check() error {
	if r.Epochs < 1 || r.Steps < 1 || r.Batch < 1 || r.Batch > 1<<16 || !(r.LearningRate > 0 && r.LearningRate <= 1) {
		return errors.New("epochs and steps must be at least 1, the batch 1 to 65536, and the rate above 0 and at most 1")
	}
	if r.Turns < 0 || r.Turns > maxTurns {
		return fmt.Errorf("%d turns are out of range; choose 1 to %d", r.Turns, maxTurns)
	}
	return nil
}

// Check also reports a recipe that does not suit the size.
func (j Job) Check() error {
	if j.Size != 3 && (j.Turns > 1 || j.SOAP) {
		return errors.New("turns and SOAP are for 3×3 matrices; leave them out")
	}
	if j.Model == quasisvd.LieNNPair && j.Turns > 1 {
		return errors.New("lienn-pair does not learn by turns; leave them out")
	}
	return j.Recipe.Check()
}

// poolSize is Pool in whole batches, and no more than an epoch uses.
func (r Recipe) poolSize() int { return min(max(1, r.Pool/r.Batch), r.Steps) * r.Batch }

// DefaultRecipe suits a model and a size of matrix. For large ones it is the paper's.
func DefaultRecipe(model quasisvd.Model, size int) Recipe {
	switch {
	case model == quasisvd.LieNNPair:
		return pairRecipe(size)
	case size <= 3:
		return Recipe{Epochs: 40, Steps: 500, Batch: 776, Pool: 50000, LearningRate: 0.01}
	case size <= 64:
		return Recipe{Epochs: 10, Steps: 400, Batch: 16, Pool: 800, LearningRate: 1e-4}
	default:
		return Recipe{Epochs: 5, Steps: 18, Batch: 1, Pool: 9, LearningRate: 1e-5}
	}
}

// Cost is what a job will take.
type Cost struct {
	Weights int
	Bytes   int64
	// Time is for two cores with AVX-512, and may be off by a factor of two.
	Time time.Duration
}

// Cost estimates from the job's numbers alone.
func (j Job) Cost() Cost {
	weights, square := float64(quasisvd.ParameterCount(j.Model, j.Size)), float64(j.Size*j.Size)
	cube, steps, batch := square*float64(j.Size), float64(j.Epochs*j.Steps), float64(j.Batch)
	// The weights, two moments, the best checkpoint and each shard's gradient;
	// the two pools; the activations and the steps of the exponential.
	values := weights*float64(4+j.shards()) + 2*float64(j.poolSize())*(2*square+20) + batch*(15*square+1500) + 30*square*float64(j.shards())
	nanoseconds := steps*(12*weights+batch*(600+0.35*weights+1.5*cube)) + float64((j.Epochs+1)*j.poolSize())*(5000+600*square+2*cube)
	if j.Model == quasisvd.LieNNPair {
		nanoseconds += steps * batch * float64(pairs.Steps(j.Size)) * (1000 + 1.5*cube)
	}
	return Cost{int(weights), int64(8 * values * 1.3), time.Duration(min(nanoseconds, 1e18))}
}
