package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/capture"
	"quasiview/internal/engine"
	"quasiview/internal/export"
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

	frame  lupchipman.Frame
	result lupchipman.Result
}

// decomposed reports on a result file.
type decomposed struct {
	Output     string  `json:"output"`
	Frames     int     `json:"frames"`
	ValidShare float64 `json:"valid_share"`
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
  quasiview decompose phantom.npy -o maps.npz --model lienn --refine 1 --factors`,
		Args: arguments(1, 1, "one capture"),
	}
	output := outputFlag(cmd, "the result `FILE`")
	method.register(cmd)
	cmd.Flags().BoolVar(&factors, "factors", false, "also write the retarder, and X, D and Y where the model has them")
	cmd.Flags().StringVar(&d.pictures, "png", "", "also write a labelled picture of each map into `DIR`")
	cmd.Flags().IntVar(&d.only, "frame", allFrames, "only frame `N` of a sequence, counted from 0")
	cmd.Flags().Lookup("frame").DefValue = "all"
	read.register(cmd)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if d.options, _, err = method.options(cmd); err != nil {
			return err
		}
		d.options.Factors = factors
		c, err := p.open(args[0], &read)
		if err != nil {
			return err
		}
		defer c.Close()
		if err := checkOutput(*output, slices.Concat(args, method.weights)...); err != nil {
			return err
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
		return report(p, *asJSON, done, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %s, %.1f%% valid, %v on %v\n",
				done.Output, sizeText(c.Info, done.Frames), 100*done.ValidShare, d.options.Method, done.Where)
		})
	}
	return cmd
}

func sizeText(info capture.Info, frames int) string {
	if frames == 1 {
		return fmt.Sprintf("%d×%d pixels", info.Height, info.Width)
	}
	return fmt.Sprintf("%d frames of %d×%d pixels", frames, info.Height, info.Width)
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
	held := render.Held{}
	for _, index := range frames {
		if err := d.decompose(ctx, c, index, advance); err != nil {
			return done, err
		}
		done.ValidShare += d.result.ValidShare() / float64(len(frames))
		if err := d.writePictures(c, index, held); err != nil {
			return done, err
		}
		if len(frames) == 1 {
			stack = export.One(&d.result)
		} else if err := stack.Append(&d.result); err != nil {
			return done, err
		}
	}
	done.Meta = export.NewMeta(c.Info, d.options, d.engine.Where(d.options.Method.Model))
	if d.only != allFrames {
		done.Frame = &d.only
	}
	return done, stack.Write(output, done.Meta)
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
