package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/atomicfile"
	"quasiview/internal/batch"
	"quasiview/internal/capture"
	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/metrics"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

const allFrames = -1

// decomposer takes captures to result files. It reuses its buffers.
type decomposer struct {
	engine   *engine.Engine
	options  lupchipman.Options
	only     int    // a frame's number, or allFrames
	pictures string // a folder, or empty
	format   export.Format
	tally    batch.Tally // nil unless a summary is wanted

	frame  lupchipman.Frame
	result lupchipman.Result
}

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
		Example: `  quasiview decompose phantom.npy -o maps.npz --png pictures
  quasiview decompose phantom.npy -o maps.tif --bin 2
  quasiview decompose phantom.npy -o maps.npz --model lienn --refine 1 --factors`,
		Args: arguments(1, 1, "one capture"),
	}
	output := outputFlag(cmd, "the result `FILE`: .npz, .tif or .mat")
	choiceFlag(cmd, &d.format, "format", "in place of the extension's", export.Formats())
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

// frames lists the frames to decompose.
func (d *decomposer) frames(c *capture.Capture) []int {
	if d.only != allFrames {
		return []int{d.only}
	}
	all := make([]int, c.Info.Frames)
	for i := range all {
		all[i] = i
	}
	return all
}

// run writes the result of a capture, and tells advance of the pixels done.
func (d *decomposer) run(ctx context.Context, c *capture.Capture, output string, advance func(pixels int)) (decomposed, error) {
	frames := d.frames(c)
	done := decomposed{Output: output, Frames: len(frames)}
	var stack *export.Stack
	if len(frames) > 1 {
		var err error
		if stack, err = export.NewSequence(filepath.Dir(output)); err != nil {
			return done, err
		}
		defer stack.Close()
	}
	held, validShare := render.Held{}, 0.0
	for _, index := range frames {
		if err := d.decompose(ctx, c, index, advance); err != nil {
			return done, err
		}
		validShare += d.result.ValidShare() / float64(len(frames))
		if d.tally != nil {
			d.tally.Add(&d.result)
		}
		if err := d.writePictures(c, index, held); err != nil {
			return done, err
		}
		if len(frames) == 1 {
			stack = export.One(&d.result)
		} else if err := stack.Append(&d.result); err != nil {
			return done, err
		}
	}
	done.Meta = d.meta(c)
	done.ValidShare, done.Summary = metrics.Figure(validShare), d.tally.Summaries()
	if d.format != export.HORAO {
		return done, stack.Write(output, d.format, done.Meta)
	}
	var intensities lupchipman.Frame
	if err := c.ReadIntensities(&intensities, frames[0]); err != nil {
		return done, err
	}
	return done, export.WriteHORAO(output, &d.frame, &intensities, &d.result, done.Meta)
}

func (d *decomposer) meta(c *capture.Capture) export.Meta {
	meta := export.NewMeta(c.Info, d.options, d.engine.Where(d.options.Method.Model))
	if d.only != allFrames {
		meta.Frame = &d.only
	}
	return meta
}

func (d *decomposer) decompose(ctx context.Context, c *capture.Capture, index int, advance func(pixels int)) error {
	if err := c.Read(&d.frame, index); err != nil {
		return err
	}
	o := d.options
	if d.engine.Where(o.Method.Model).Engine == engine.Reference {
		o.Progress = advance
	} else {
		defer advance(d.frame.Pixels())
	}
	return d.engine.Decompose(ctx, &d.result, &d.frame, o)
}

func (d *decomposer) writePictures(c *capture.Capture, index int, held render.Held) error {
	if d.pictures == "" {
		return nil
	}
	if err := os.MkdirAll(d.pictures, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for --png: %w", err)
	}
	method := d.options.Method
	maps := &render.Decomposition{Result: &d.result, Title: method.String(), Note: d.engine.Where(method.Model).String()}
	for _, m := range lupchipman.Maps() {
		sheet := render.Scene{Model: maps, Exact: maps}.Sheet(render.View{Mode: render.Single, Quantity: render.Of(m)}, held)
		name := m.String()
		sheet.Caption = filepath.Base(c.Info.Path)
		if c.Info.Frames > 1 {
			name = fmt.Sprintf("%s_%04d", name, index)
			sheet.Caption += fmt.Sprintf(", frame %d", index)
		}
		if err := export.Figure(filepath.Join(d.pictures, name+".png"), sheet, sheet.NaturalSize()); err != nil {
			return err
		}
	}
	return nil
}
