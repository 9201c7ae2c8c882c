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

	"quasiview/internal/atomicfile"
	"quasiview/internal/capture"
	"quasiview/internal/export"
)

// decomposed reports on a result file.
type decomposed struct {
	Output string `json:"output"`
	Frames int    `json:"frames"`
	export.Meta
}

func (p *Program) decomposeCommand() *cobra.Command {
	var (
		method  methodFlags
		read    readFlags
		d       decomposer
		factors bool
	)
	cmd := &cobra.Command{
		Use:   "decompose IN -o OUT.npz",
		Short: "Write a capture's Lu–Chipman maps and its mask",
		Long: `Write every Lu–Chipman map of a capture, and valid, the mask of its physical
pixels. Angles are in degrees. The default model, exact, is also the fastest.

` + modelsHelp(),
		Example: `  quasiview decompose phantom.npy -o maps.npz --png pictures
  quasiview decompose phantom.npy -o maps.tif --bin 2
  quasiview decompose phantom.npy -o maps.npz --model lienn --refine 1 --factors`,
		Args: arguments(1, 1, "one capture"),
	}
	output := outputFlag(cmd, "the result `FILE`: .npz, .tif or .mat")
	choiceFlag(cmd, &d.format, "format", "write this kind of file whatever its extension", export.Formats())
	method.register(cmd)
	factorsFlag(cmd, &factors)
	cmd.Flags().StringVar(&d.pictures, "png", "", "also write a labelled picture of each map into `DIR`")
	cmd.Flags().IntVar(&d.only, "frame", allFrames, "only frame `N` of a sequence, counted from 0")
	cmd.Flags().Lookup("frame").DefValue = "all"
	read.register(cmd)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if d.options, _, err = method.options(cmd); err != nil {
			return err
		}
		d.options.Factors, d.format = factors || d.format == export.HORAO, cmp.Or(d.format, export.FormatOf(*output))
		c, err := p.open(args[0], &read)
		if err != nil {
			return err
		}
		defer c.Close()
		if err := atomicfile.Check(*output, slices.Concat(c.Files(), method.weights)...); err != nil {
			return err
		}
		if !cmd.Flags().Changed("format") {
			if err := checkExtension(*output, ".npz", ".tif", ".tiff", ".mat"); err != nil {
				return err
			}
		}
		if strings.EqualFold(filepath.Ext(d.pictures), ".png") {
			return usageError{fmt.Errorf("%s: there is a picture for each map; give --png the name of a folder", d.pictures)}
		}
		if d.format == export.HORAO && (len(d.frames(c)) > 1 || !d.options.Method.Model.HasRotation()) {
			return usageError{errors.New("--format horao holds one frame and its retarder; give --frame N, and a model that has a retarder")}
		}
		if d.engine, err = p.openEngine(method.engine); err != nil {
			return err
		}
		defer d.engine.Close()
		if model := d.options.Method.Model; !model.HasRotation() {
			p.notify(fmt.Sprintf("%v gives no retarder, so the azimuth and retardance maps are NaN", model))
		}
		bar := p.progress("decomposing", len(d.frames(c))*c.Info.Width*c.Info.Height)
		done, err := d.run(cmd.Context(), c, *output, bar.add)
		bar.clear()
		if err != nil {
			return err
		}
		size := capture.Info{Width: c.Info.Width, Height: c.Info.Height, Frames: done.Frames}
		return report(p, *asJSON, done, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %s, %.1f%% valid, %v on %v\n",
				done.Output, size.Dimensions(), 100*done.ValidShare, d.options.Method, done.Where)
		})
	}
	return cmd
}
