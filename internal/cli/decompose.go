package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/atomicfile"
)

// decomposed reports on a result file.
type decomposed struct {
	Output string `json:"output"`
	Frames int    `json:"frames"`
	export.Meta
}

func frameFlag(cmd *cobra.Command, frame *int) {
	cmd.Flags().IntVar(frame, "frame", export.AllFrames, "only frame `N` of a sequence, counted from 0")
	cmd.Flags().Lookup("frame").DefValue = "all"
}

func (p *Program) decomposeCommand() *cobra.Command {
	f, d := recipeFlags{}, export.Job{Decomposer: p.decomposer()}
	cmd := &cobra.Command{
		Use:   "decompose IN -o OUT.npz",
		Short: "Write a capture's Lu–Chipman maps and its mask",
		Long: `Write every Lu–Chipman map of a capture, and valid, the mask of its physical
pixels. Angles are in degrees. The default model, exact, is also the fastest.

` + modelsHelp(),
		Example: `  quasiview decompose phantom.npy -o maps.npz --png pictures
  quasiview decompose phantom.npy -o maps.tif --bin 2 --maps azimuth_uncertainty
  quasiview decompose phantom.npy -o maps.npz --model lienn --refine 1 --factors`,
		Args: arguments(1, 1, "one capture"),
	}
	output := outputFlag(cmd, "the result `FILE`: .npz, .tif, .mat, or .csv with a row for each pixel")
	addFlags(cmd, setting.Choice(&d.Format, "format", "write this kind of file whatever its extension", export.Formats()))
	f.register(cmd)
	resultFlags(cmd, &f.Recipe)
	cmd.Flags().StringVar(&d.Pictures, "png", "", "also write a labelled picture of each map into `DIR`")
	pageFlags(cmd, &d.Page)
	frameFlag(cmd, &d.Frame)
	addFlags(cmd, f.Settings()...)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := checkPage(cmd, d.Page); err != nil {
			return err
		}
		if d.Format == export.HORAO { // It also reads the intensities, and makes the spread.
			f.Factors, f.Budget.PerPixel = true, pipeline.ResultBytes(true)+f.Maps.PixelBytes()+pipeline.FrameBytes+16
		}
		d.Recipe, d.Format = f.Recipe, cmp.Or(d.Format, export.FormatOf(*output))
		c, err := p.open(args[0], &pipeline.Opener{Options: f.Options})
		if err != nil {
			return err
		}
		defer c.Close()
		if err := atomicfile.Check(*output, slices.Concat(c.Files(), f.weights)...); err != nil {
			return err
		}
		if !cmd.Flags().Changed("format") {
			if err := checkExtension(*output, ".npz", ".tif", ".tiff", ".mat", ".csv"); err != nil {
				return err
			}
		}
		if strings.EqualFold(filepath.Ext(d.Pictures), ".png") {
			return usageError{fmt.Errorf("%s: there is a picture for each map; give --png the name of a folder", d.Pictures)}
		}
		_, frames := export.Frames(c, d.Frame)
		if d.Format == export.HORAO && (frames > 1 || !f.Method.Model.HasRotation()) {
			return usageError{errors.New("--format horao holds one frame and its retarder; give --frame N, and a model that has a retarder")}
		}
		if model := f.Method.Model; !model.HasRotation() {
			p.notify(fmt.Sprintf("%v gives no retarder, so the azimuth and retardance maps are NaN", model))
		}
		defer d.Close()
		bar := p.progress("decomposing", frames*c.Info.Width*c.Info.Height)
		meta, err := d.Run(cmd.Context(), c, *output, bar.add)
		if bar.clear(); err != nil {
			return err
		}
		size := format.Info{Width: c.Info.Width, Height: c.Info.Height, Frames: frames}
		return report(p, *asJSON, decomposed{*output, frames, meta}, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %s, %.1f%% valid, %v on %v\n", *output, size.Dimensions(), 100*meta.ValidShare, f.Method, meta.Where)
		})
	}
	return cmd
}
