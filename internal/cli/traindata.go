package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/train"
	"quasiview/internal/train/dataset"
	"quasiview/internal/ultrasound/clutter"
)

// trainingData sets the job's sources and describes them without naming any
// file, because weights get passed on and file names can identify patients.
func (p *Program) trainingData(ctx context.Context, f *trainFlags, paths []string) (string, error) {
	synthetic := func(source train.Source, name string) (string, error) {
		f.job.Training, f.job.Validation = source, source
		return name, nil
	}
	switch {
	case f.ultrasound && len(paths) > 0:
		return p.stackData(f, paths)
	case f.ultrasound:
		return synthetic(dataset.PhantomGrams(f.job.Size), "synthetic ultrasound phantoms")
	case f.job.Size != 3:
		return synthetic(dataset.PaperMatrices(f.job.Size), "the paper's synthetic matrices")
	case len(paths) == 0:
		return synthetic(phantom.Block, "synthetic Mueller blocks")
	}
	var captures []dataset.Pixels
	for _, path := range paths {
		c, err := p.open(path, &f.read)
		if err != nil {
			return "", err
		}
		pixels, err := dataset.Collect(ctx, c, len(paths), f.tolerance)
		c.Close()
		if err != nil {
			return "", err
		}
		captures = append(captures, pixels)
	}
	training, validation, heldOut := dataset.Split(captures, f.job.Seed)
	p.notifySplit(paths, heldOut)
	f.job.Training, f.job.Validation = training.Draw, validation.Draw
	return fmt.Sprintf("%d pixels of %d captures", len(training), len(paths)-len(heldOut)), nil
}

func (p *Program) notifySplit(paths []string, heldOut []int) {
	if len(heldOut) == 0 {
		p.notify("with one file, its last fifth validates, which flatters the model; give two or more if you can")
	}
	for _, i := range heldOut {
		p.notify("held out for validation: " + paths[i])
	}
}

// stackData sets the job's sources from ultrasound stacks, and describes them.
func (p *Program) stackData(f *trainFlags, paths []string) (string, error) {
	var (
		stacks []dataset.Ensembles
		stack  clutter.Stack
	)
	for _, path := range paths {
		r, err := p.openRecording(path, f.read.Options)
		if err != nil {
			return "", err
		}
		block := clutter.Block{Frames: max(f.job.Size, r.BlockLength(nil))}
		switch {
		case r.Complex:
			err = errors.New("it is complex, and the models learn from real-valued data; train on real stacks")
		case r.Info.Frames < f.job.Size || r.Info.Width*r.Info.Height < 5:
			err = fmt.Errorf("%s are too few; choose a smaller --matrix-size or a larger stack", r.Info.Dimensions())
		default:
			if err = r.Afford(block.Frames, 2); err == nil {
				err = cmp.Or(r.Read(&stack, block), stack.CheckFinite())
			}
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
