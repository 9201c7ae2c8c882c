package train

import (
	"errors"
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
}

// Check reports numbers that make no sense.
func (r Recipe) Check() error {
	if r.Epochs < 1 || r.Steps < 1 || r.Batch < 1 || r.Batch > 1<<16 || !(r.LearningRate > 0 && r.LearningRate <= 1) {
		return errors.New("epochs and steps must be at least 1, the batch 1 to 65536, and the rate above 0 and at most 1")
	}
	return nil
}

// poolSize is Pool in whole batches, and no more than an epoch uses.
func (r Recipe) poolSize() int { return min(max(1, r.Pool/r.Batch), r.Steps) * r.Batch }

// DefaultRecipe suits matrices of a size. For large ones it is the paper's.
func DefaultRecipe(size int) Recipe {
	switch {
	case size <= 3:
		return Recipe{Epochs: 40, Steps: 500, Batch: 776, Pool: 50000, LearningRate: 0.01}
	case size <= 64:
		return Recipe{Epochs: 10, Steps: 400, Batch: 16, Pool: 800, LearningRate: 1e-4}
	default:
		return Recipe{Epochs: 5, Steps: 18, Batch: 1, Pool: 9, LearningRate: 1e-5}
	}
}
