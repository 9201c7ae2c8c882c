package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/render/plots"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/sys/memory"
	"quasiview/internal/train"
	"quasiview/internal/train/dataset"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

type trainFlags struct {
	job        train.Job
	read       pipeline.Opener
	start      []string
	fineTune   bool
	ultrasound bool
	tolerance  float64
}

// trained reports on a weight file.
type trained struct {
	Output  string         `json:"output"`
	Plot    string         `json:"plot"`
	Model   quasisvd.Model `json:"model"`
	Digest  string         `json:"weights_digest"`
	Best    train.Epoch    `json:"best"`
	History []train.Epoch  `json:"history"`
}

func (p *Program) trainCommand() *cobra.Command {
	f := trainFlags{job: train.Job{Model: quasisvd.LieNN}}
	cmd := &cobra.Command{
		Use:   "train [CAPTURE...] -o WEIGHTS.npz",
		Short: "Train or fine-tune a learned model",
		Long: `Train a model on synthetic matrices or, given captures, on their valid pixels,
turned and mirrored at random. A fifth of the captures is held out, and the
epoch that does best on them is kept, also after Ctrl-C. The same seed gives the
same weights. A plot of the loss is written beside them.

Other sizes learn from the paper's synthetic matrices, or from ultrasound. Their
defaults, and those of lienn-pair, differ from those below. The cost is printed
before training starts.`,
		Example: `  quasiview train --model lienn -o mine.npz --epochs 4
  quasiview train --model lienn-rnn --fine-tune --epochs 4 phantom.npy -o mine.npz
  quasiview train --model lienn --ultrasound --matrix-size 16 --epochs 2 -o frames16.npz`,
	}
	usual := train.DefaultRecipe(f.job.Model, 3)
	output, flags := outputFlag(cmd, "the weight `FILE` to write"), cmd.Flags()
	addFlags(cmd, setting.Choice(&f.job.Model, "model", "the model",
		slices.DeleteFunc(quasisvd.Models(), func(m quasisvd.Model) bool { return !trainable(m) })))
	flags.IntVar(&f.job.Size, "matrix-size", 3, "the side `N` of the matrices: 3 for Mueller images, or a number of frames (32 for ultrasound)")
	flags.BoolVar(&f.fineTune, "fine-tune", false, "start from the shipped weights")
	flags.StringArrayVar(&f.start, "weights", nil, "start from the weights in `FILE`")
	flags.IntVar(&f.job.Epochs, "epochs", usual.Epochs, "the `NUMBER` of epochs")
	flags.IntVar(&f.job.Steps, "steps", usual.Steps, "the `NUMBER` of batches in an epoch")
	flags.IntVar(&f.job.Batch, "batch", usual.Batch, "the `NUMBER` of matrices in a batch")
	flags.IntVar(&f.job.Pool, "pool", usual.Pool, "the `NUMBER` of fresh matrices that an epoch's batches come from")
	flags.Float64Var(&f.job.LearningRate, "rate", usual.LearningRate, "the first learning `RATE`; a tenth of the default when fine-tuning")
	flags.IntVar(&f.job.Turns, "turns", 1, "learn for the worst of `N` directions of the specimen")
	flags.BoolVar(&f.job.SOAP, "soap", false, "optimise with SOAP, which fits 3×3 models more closely than the paper's AdamW")
	flags.Uint64Var(&f.job.Seed, "seed", 1, "the `NUMBER` that decides the start, the samples and the split")
	flags.Float64Var(&f.tolerance, "tolerance", lupchipman.DefaultTolerance, "of the physical test that picks the pixels, as a `SHARE` of M11")
	addReadingFlags(cmd, &f.read.Options)
	flags.Lookup(pipeline.UltrasoundSetting).Usage = "learn from ultrasound: the stacks given, or else phantoms"
	f.read.Budget.PerPixel = pipeline.ResultBytes(false)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.resolve(cmd, args); err != nil {
			return err
		}
		if err := cmp.Or(checkExtension(*output, ".npz"), checkOutputs(slices.Concat(args, f.start), *output)); err != nil {
			return err
		}
		if err := p.announce(f.job); err != nil {
			return err
		}
		data, err := p.trainingData(cmd.Context(), &f, args)
		if err != nil {
			return err
		}
		if f.ultrasound && f.job.Model == quasisvd.LieNNPair {
			f.job.Training, f.job.Validation = dataset.Roots(f.job.Training), dataset.Roots(f.job.Validation)
		}
		f.job.OnEpoch = func(e train.Epoch) { p.printEpoch(e, f.job.Epochs) }
		outcome, stopped := f.job.Run(cmd.Context())
		if outcome.Network == nil || stopped != nil && outcome.Best.Number == 0 {
			return stopped
		}
		done, err := f.save(outcome, *output, data)
		if err != nil {
			return err
		}
		if stopped != nil {
			if errors.Is(stopped, context.Canceled) {
				stopped = errors.New("interrupted")
			}
			return fmt.Errorf("%w; the best checkpoint, of epoch %d, is in %s", stopped, done.Best.Number, done.Output)
		}
		return report(p, *asJSON, done, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %v of epoch %d, validation loss %.4f; the loss is plotted in %s\n",
				done.Output, done.Model, done.Best.Number, done.Best.Validation, done.Plot)
		})
	}
	return cmd
}

func trainable(m quasisvd.Model) bool { return m.Learned() && m.Trained() == m }

func (f *trainFlags) resolve(cmd *cobra.Command, paths []string) error {
	job := &f.job
	library, err := pipeline.LoadWeights(f.start)
	if err != nil {
		return err
	}
	if job.Model, err = pipeline.ChooseModel(job.Model, cmd.Flags().Changed("model"), library); err != nil {
		return err
	}
	if !trainable(job.Model) {
		return usageError{fmt.Errorf("%v has no weights of its own to train", job.Model)}
	}
	f.ultrasound = f.read.Ultrasound || len(paths) > 0 && f.read.IsRecording(paths[0])
	if _, found := library.Custom(job.Model); !cmd.Flags().Changed("matrix-size") && (found || f.ultrasound) {
		job.Size = library.Ensemble(job.Model)
	}
	if job.Size < 2 || job.Size > quasisvd.MaxSize || job.Size != 3 && len(paths) > 0 && !f.ultrasound {
		return usageError{fmt.Errorf("--matrix-size must be from 2 to %d, and 3 for Mueller images", quasisvd.MaxSize)}
	}
	if f.fineTune || len(library) > 0 {
		method, err := library.Method(job.Model, job.Size)
		if err != nil {
			return err
		}
		job.Start = method.Network
	}
	f.suitRecipe(cmd)
	if err := job.Check(); err != nil {
		return usageError{err}
	}
	return nil
}

func (p *Program) printEpoch(e train.Epoch, epochs int) {
	if e.Number == 0 {
		fmt.Fprintf(p.Stderr, "start: validation loss %.4f\n", e.Validation)
		return
	}
	fmt.Fprintf(p.Stderr, "epoch %d of %d: training loss %.4f, validation loss %.4f\n", e.Number, epochs, e.Training, e.Validation)
}

func (f *trainFlags) save(o train.Outcome, output, data string) (trained, error) {
	job, start := f.job, "a Xavier start"
	if job.Start != nil {
		start = "weights " + job.Start.Digest()[:12]
	}
	if job.Turns > 1 {
		data += fmt.Sprintf(", for the worst of %d turns", job.Turns)
	}
	if job.SOAP {
		data += ", with SOAP"
	}
	o.Network.Provenance = fmt.Sprintf("from %s on %s; %d epochs of %d batches of %d from %d, rate %g, seed %d; epoch %d kept, validation loss %.4f",
		start, data, job.Epochs, job.Steps, job.Batch, job.Pool, job.LearningRate, job.Seed, o.Best.Number, o.Best.Validation)
	done := trained{output, strings.TrimSuffix(output, filepath.Ext(output)) + ".loss.png", job.Model, o.Network.Digest(), o.Best, o.History}
	if err := atomicfile.Write(output, o.Network.Write); err != nil {
		return done, err
	}
	chart := plots.Chart{Title: fmt.Sprintf("%v: epoch %d kept", job.Model, o.Best.Number), X: "Epoch", Y: "Loss"}
	for _, e := range o.History {
		chart.Add("training", float64(e.Number), e.Training)
		chart.Add("validation", float64(e.Number), e.Validation)
	}
	return done, plots.Write(done.Plot, chart)
}

// suitRecipe gives the flags that were left out the defaults for the job's size.
func (f *trainFlags) suitRecipe(cmd *cobra.Command) {
	usual, given := train.DefaultRecipe(f.job.Model, f.job.Size), cmd.Flags().Changed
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
	if err := memory.RequireOr(cost.Bytes, "choose a smaller --matrix-size, --batch or --pool"); err != nil {
		return fmt.Errorf("cannot train: %w", err)
	}
	return nil
}
