package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"quasiview/internal/capture"
	"quasiview/internal/clutter"
	"quasiview/internal/dataset"
	"quasiview/internal/train"
)

// suitRecipe gives the flags that were left out the defaults for the job's size.
func (f *trainFlags) suitRecipe(cmd *cobra.Command) {
	usual, given := train.DefaultRecipe(f.job.Size), cmd.Flags().Changed
	for flag, values := range map[string][2]*int{
		"epochs": {&f.job.Epochs, &usual.Epochs}, "steps": {&f.job.Steps, &usual.Steps},
		"batch": {&f.job.Batch, &usual.Batch}, "pool": {&f.job.Pool, &usual.Pool},
	} {
		if !given(flag) {
			*values[0] = *values[1]
		}
	}
	if !given("rate") {
		if f.job.LearningRate = usual.LearningRate; f.job.Start != nil {
			f.job.LearningRate /= 10
		}
	}
}

// announce says what a job will take, before any of that is spent.
func (p *Program) announce(job train.Job) error {
	cost := job.Cost()
	p.notify(fmt.Sprintf("%v at %d×%[2]d has %d weights; training needs about %.1f GB of memory and, on two cores, roughly %v",
		job.Model, job.Size, cost.Weights, max(0.1, float64(cost.Bytes)/1e9), max(time.Second, cost.Time.Round(time.Second))))
	if free := train.FreeMemory(); free > 0 && cost.Bytes > free {
		return fmt.Errorf("only %.1f GB of memory are free; choose a smaller --matrix-size, --batch or --pool", float64(free)/1e9)
	}
	return nil
}

// stackData sets the job's sources from ultrasound stacks, and describes them.
func (p *Program) stackData(f *trainFlags, paths []string) (string, error) {
	var (
		stacks []dataset.Ensembles
		stack  clutter.Stack
	)
	for _, path := range paths {
		r, err := capture.OpenRecording(path, f.read.Key)
		if err != nil {
			return "", err
		}
		block := clutter.Block{Frames: max(f.job.Size, r.BlockLength(nil))}
		switch {
		case r.Complex:
			err = errors.New("it is complex, and the paper's models are real-valued; train on real stacks")
		case r.Info.Frames < f.job.Size || r.Info.Width*r.Info.Height < 5:
			err = fmt.Errorf("%s are too few; choose a smaller --matrix-size or a larger stack", r.Info.Dimensions())
		default:
			err = cmp.Or(r.Read(&stack, block), stack.CheckFinite())
		}
		if r.Close(); err != nil {
			return "", r.Explain(err, block)
		}
		stacks = append(stacks, dataset.Cut(&stack))
	}
	training, validation, heldOut := dataset.Split(stacks, f.job.Seed)
	p.notifySplit(paths, heldOut)
	f.job.Training, f.job.Validation = training.Grams(f.job.Size), validation.Grams(f.job.Size)
	return fmt.Sprintf("%d ultrasound stacks", len(paths)-len(heldOut)), nil
}
