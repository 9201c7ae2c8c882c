package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/render"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/quasisvd"
	"quasiview/weights"
)

type clutterFlags struct {
	blockFlags
	model   quasisvd.Model
	engine  engine.Kind
	weights []string
	read    pipeline.Options
	figure  string
	page    render.Page
}

// filteredFile reports on a filtered stack.
type filteredFile struct {
	Output string `json:"output"`
	*export.ClutterMeta
}

func (p *Program) clutterCommand() *cobra.Command {
	var f clutterFlags
	cmd := &cobra.Command{
		Use:   "clutter IN -o OUT.npz --cutoff K",
		Short: "Remove the tissue from an ultrasound stack",
		Long: `Remove the K strongest singular components from a real or complex stack of shape
(depth, width, frames), and write filtered, power_doppler, singular_values and
meta. Long recordings go block by block. The paper's models are real-valued, and
filter far worse than exact, rsvd and lienn-pair.`,
		Example: `  quasiview phantom --ultrasound -o stack.npy --frames 100
  quasiview clutter stack.npy -o blood.npz --cutoff auto --png doppler.png`,
		Args: arguments(1, 1, "one stack"),
	}
	output, flags := outputFlag(cmd, "the result `FILE`"), cmd.Flags()
	f.register(cmd)
	_ = cmd.MarkFlagRequired("cutoff")
	addFlags(cmd, setting.Choice(&f.model, "model", "the factorisation", filterModels(false)))
	addFlags(cmd, setting.Choice(&f.engine, "engine", "where the matrix products run", engine.Kinds()))
	flags.StringArrayVar(&f.weights, "weights", nil, "a `FILE` from train, in place of the shipped weights")
	flags.StringVar(&f.read.Read.Key, "key", "", "the `NAME` of the array to read, where a file holds several")
	addFlag(cmd, f.read.TimeAxis.Setting())
	flags.StringVar(&f.figure, "png", "", "also write the power Doppler picture to `FILE`")
	pageFlags(cmd, &f.page)
	for _, s := range f.read.Settings() {
		if s.Name == "pixel-size" || s.Name == "aspect" {
			addFlag(cmd, s)
		}
	}
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		library, err := pipeline.LoadWeights(f.weights)
		if err != nil {
			return err
		}
		if f.model, err = pipeline.ChooseModel(f.model, cmd.Flags().Changed("model"), library); err != nil {
			return err
		}
		if err := cmp.Or(checkExtension(*output, ".npz"), checkFigure(f.figure), checkPage(cmd, f.page), checkOutputs(slices.Concat(args, f.weights), *output, f.figure)); err != nil {
			return err
		}
		meta, err := p.filterFile(cmd.Context(), args[0], *output, &f, library)
		if err != nil {
			return err
		}
		return report(p, *asJSON, filteredFile{*output, meta}, func(w io.Writer) {
			removed := strconv.Itoa(slices.Min(meta.Cutoffs))
			if most := slices.Max(meta.Cutoffs); most != slices.Min(meta.Cutoffs) {
				removed += " to " + strconv.Itoa(most)
			}
			fmt.Fprintf(w, "%s: %s in blocks of %d, cutoff %s, %v on %v\n", *output, meta.Read.Dimensions(), meta.Block, removed, meta.Model, meta.Where)
		})
	}
	return cmd
}

func filterModels(isComplex bool) []quasisvd.Model {
	return slices.DeleteFunc(quasisvd.Models(), func(m quasisvd.Model) bool { return clutter.CheckModel(m, isComplex) != nil })
}

func (p *Program) filterFile(ctx context.Context, input, output string, f *clutterFlags, library weights.Library) (*export.ClutterMeta, error) {
	r, err := p.openRecording(input, f.read)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	method, err := f.method(r, f.model, library)
	if err != nil {
		return nil, err
	}
	blocks, err := f.blocks(r, method.Network)
	if err != nil {
		return nil, err
	}
	if err := r.Afford(blocks[0].Frames, 2); err != nil {
		return nil, err
	}
	e, err := p.openEngine(f.engine)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	if caution := clutter.Caution(f.model); caution != "" {
		p.notify(caution)
	}
	products, where := e.Clutter()
	filter, meta := clutter.Filter{Method: method, Engine: products}, export.NewClutterMeta(r.Info, method, where, blocks[0].Frames)
	bar := p.progress("filtering", len(blocks))
	defer bar.clear()
	var (
		stack  clutter.Stack
		result clutter.Result
	)
	power, err := export.WriteClutter(output, meta, blocks, func(b clutter.Block) (export.FilteredBlock, error) {
		defer bar.add(1)
		if err := r.Read(&stack, b); err != nil {
			return export.FilteredBlock{}, err
		}
		spectrum, used, err := filter.Run(ctx, &result, &stack, f.cutoff.number)
		if err != nil {
			return export.FilteredBlock{}, r.Explain(err, b)
		}
		return export.FilteredBlock{Result: &result, Values: spectrum.Values, Cutoff: used}, nil
	})
	if err != nil || f.figure == "" {
		return meta, err
	}
	flow := render.Flow{Title: method.String(), Note: fmt.Sprint("cutoff ", meta.Cutoffs[0]), Decibels: clutter.UnderPeak(power)}
	return meta, writeFlows(f.figure, f.page, f.read.Describe(r.Info), flow)
}
