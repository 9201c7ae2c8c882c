package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/sys/atomicfile"
)

// converted reports on a file of matrices.
type converted struct {
	Output string `json:"output"`
	Frames int    `json:"frames"`
	export.MatricesMeta
}

func (p *Program) matricesCommand() *cobra.Command {
	var (
		opener pipeline.Opener
		frame  int
	)
	cmd := &cobra.Command{
		Use:   "matrices IN -o OUT.npy",
		Short: "Write a capture's Mueller matrices, as they are decomposed",
		Long: `Write a capture's Mueller matrices after calibration, binning and conventions,
as float32. The file opens again to the same maps, with no flag.

  .npy  (H, W, 4, 4), with frames first
  .npz  the same, named mueller
  .mat  the same, with frames last
  .tif  16 slices a frame, labelled M11 to M44

Excluded pixels (saturated, beside glare, too dark or far from physical) stay
invalid: .npz and .mat mark them all in an array named saturated, and in .npy and
.tif they are NaN.`,
		Example: `  quasiview matrices phantom.npy -o matrices.mat
  quasiview matrices phantom.npy -o binned.npy --bin 2`,
		Args: arguments(1, 1, "one capture"),
	}
	output := outputFlag(cmd, "the `FILE` of matrices: .npy, .npz, .mat or .tif")
	frameFlag(cmd, &frame)
	addFlags(cmd, opener.Settings()...)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains([]string{".npy", ".npz", ".mat", ".tif", ".tiff"}, strings.ToLower(filepath.Ext(*output))) {
			return usageError{fmt.Errorf("%s: the extension chooses the format; end the name in .npy, .npz, .mat or .tif", *output)}
		}
		c, err := p.open(args[0], &opener)
		if err != nil {
			return err
		}
		defer c.Close()
		if err := atomicfile.Check(*output, c.Files()...); err != nil {
			return err
		}
		_, frames := export.Frames(c, frame)
		bar := p.progress("reading", frames*c.Info.Width*c.Info.Height)
		meta, err := export.WriteMatrices(cmd.Context(), c, frame, *output, bar.add)
		if bar.clear(); err != nil {
			return err
		}
		if meta.ExcludedPixels > 0 && !export.KeepsMask(*output) {
			p.notify(fmt.Sprintf("%s: saturated or otherwise excluded pixels (%d) are written as NaN; .npz and .mat keep their values beside a mask", *output, meta.ExcludedPixels))
		}
		size := format.Info{Width: c.Info.Width, Height: c.Info.Height, Frames: frames}
		if there, config, _ := (pipeline.Options{}).For(*output); len(there.Prepare.Applied()) > 0 || there.Read.Transpose {
			p.warn(*output, "its matrices are finished, but "+config.String()+" would change them on opening; move it to another folder")
		}
		return report(p, *asJSON, converted{*output, frames, meta}, func(w io.Writer) { fmt.Fprintf(w, "%s: %s\n", *output, size.Dimensions()) })
	}
	return cmd
}
