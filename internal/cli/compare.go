package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/measure/compare"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
)

type compareFlags struct {
	recipeFlags
	figure string
	page   render.Page
	blocks blockFlags
	truth  string
	turns  int
}

func (p *Program) compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare IN...",
		Short: "Print the paper's results table for your own captures",
		Long: `Score each model against the exact gonum SVD: SSIM of the retarder, the
orthogonality errors of X and Y, the relative error of D, the errors of azimuth,
linear retardance and depolarisation, and the time. With several frames, each
figure is a mean ± deviation. A dash marks a figure that does not apply.

A model's scores depend on which way the specimen lies. --turns gives their mean
and their worst over several directions.

For ultrasound stacks, SSIM is that of the power Doppler picture, block by block.`,
		Example: `  quasiview compare phantom.npy --model exact,lienn,lienn-rnn --png errors.png
  quasiview compare phantom.npy --model lienn --turns 12`,
		Args: arguments(1, -1, "one or more captures"),
	}
	cmd.Flags().Var(&f.models, "model", "the models, separated by commas (default all that the engine has)")
	f.registerSettings(cmd)
	cmd.Flags().StringVar(&f.figure, "png", "", "write the first frame's azimuth maps and their errors to `FILE`")
	pageFlags(cmd, &f.page)
	cmd.Flags().IntVar(&f.turns, "turns", 1, "score the specimen in `N` directions, 180°/N apart")
	f.blocks.register(cmd)
	cmd.Flags().StringVar(&f.truth, "truth", "", "for ultrasound, a `FILE` whose array vessels gives the vessel contrast")
	addReadingFlags(cmd, &f.Options)
	asJSON, asCSV := jsonFlag(cmd), cmd.Flags().Bool("csv", false, "print the table as CSV")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(checkInputs(args), checkFigure(f.figure), checkPage(cmd, f.page), checkOutputs(slices.Concat(args, f.weights), f.figure)); err != nil {
			return err
		}
		if f.turns < 1 || f.turns > compare.MaxTurns {
			return usageError{fmt.Errorf("--turns %d is out of range; choose 1 to %d", f.turns, compare.MaxTurns)}
		}
		score := p.compareCaptures
		if f.IsRecording(args[0]) {
			if f.turns > 1 {
				return usageError{fmt.Errorf("--turns is for Mueller images, and %s is read as ultrasound; leave it out", args[0])}
			}
			score = p.compareStacks
		} else if slices.ContainsFunc([]string{"truth", "cutoff", "block"}, cmd.Flags().Changed) {
			return usageError{fmt.Errorf("--truth, --cutoff and --block are for ultrasound, and %s is not read as that; leave them out, or give --ultrasound", args[0])}
		}
		table, err := score(cmd.Context(), args, &f)
		if err != nil {
			return err
		}
		if *asCSV {
			return table.WriteCSV(p.Stdout)
		}
		return report(p, *asJSON, table, func(w io.Writer) { _ = table.WriteText(w) })
	}
	return cmd
}

func (p *Program) compareCaptures(ctx context.Context, paths []string, f *compareFlags) (_ *compare.Table, err error) {
	scorer := compare.Mueller{Decomposer: p.decomposer(), Recipe: f.Recipe, Turns: f.turns}
	if scorer.Methods, err = f.methods(3, modelsOf(f.Engine)...); err != nil {
		return nil, err
	}
	defer scorer.Close()
	opener := &pipeline.Opener{Options: f.Options}
	opener.Budget.PerPixel = compare.PixelBytes()
	var figure errorFigure
	if f.figure != "" {
		scorer.OnResult = figure.add
		opener.Budget.PerPixel += (4 + 1 + 4) * (1 + len(scorer.Methods)) // a map, its mask and its errors
	}
	var first pipeline.Info
	for i, path := range paths {
		read, err := p.compareCapture(ctx, &scorer, path, opener)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			first = read
		}
	}
	if f.figure == "" {
		return &scorer.Table, nil
	}
	return &scorer.Table, figure.write(f.figure, f.page, first)
}

func (p *Program) compareCapture(ctx context.Context, scorer *compare.Mueller, path string, read *pipeline.Opener) (pipeline.Info, error) {
	c, err := p.open(path, read)
	if err != nil {
		return pipeline.Info{}, err
	}
	defer c.Close()
	bar := p.progress("comparing on "+filepath.Base(path), scorer.Turns*c.Info.Frames*c.Info.Width*c.Info.Height*(1+len(scorer.Methods)))
	defer bar.clear()
	scorer.Progress = bar.add
	var frame prepare.Frame
	for i := range c.Info.Frames {
		if err := c.Read(&frame, i); err != nil {
			return pipeline.Info{}, err
		}
		if err := scorer.Add(ctx, &frame.Frame); err != nil {
			return pipeline.Info{}, err
		}
		scorer.OnResult = nil
	}
	return c.Info, nil
}
