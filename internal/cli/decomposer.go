package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"quasiview/internal/batch"
	"quasiview/internal/capture"
	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/metrics"
	"quasiview/internal/parallel"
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
	caption, suffix := filepath.Base(c.Info.Path), ".png"
	if c.Info.Frames > 1 {
		caption, suffix = fmt.Sprintf("%s, frame %d", caption, index), fmt.Sprintf("_%04d.png", index)
	}
	var sheets []*render.Sheet
	for _, m := range lupchipman.Maps() {
		sheet := render.Scene{Model: maps, Exact: maps}.Sheet(render.View{Mode: render.Single, Quantity: render.Of(m)}, held)
		sheet.Caption, sheets = caption, append(sheets, sheet)
	}
	return parallel.Try(len(sheets), func(i int) error {
		return export.Figure(filepath.Join(d.pictures, lupchipman.Map(i).String()+suffix), sheets[i], sheets[i].NaturalSize())
	})
}

func (d *decomposer) runJob(ctx context.Context, job batch.Job, opener *capture.Opener) (batch.Outcome, error) {
	c, err := opener.Open(job.Input)
	if err != nil {
		return batch.Outcome{}, err
	}
	defer c.Close()
	outcome := batch.Outcome{Capture: job.Name, Status: batch.Kept, Output: job.Output, Warnings: c.Warnings}
	if _, err := os.Stat(job.Output); err == nil {
		earlier, err := export.ReadMeta(job.Output)
		if err == nil && earlier.Format != export.ResultFormat {
			return outcome, fmt.Errorf("%s is in the way, and is not a result of quasiview; move it or choose another folder for -o", job.Output)
		}
		if err == nil && earlier.Summary != nil && earlier.SameWork(d.meta(c)) {
			outcome.Meta = &earlier
			return outcome, nil
		}
	}
	if err := prepareFolder(job.Output, c.Files()...); err != nil {
		return outcome, err
	}
	d.tally = batch.Tally{}
	done, err := d.run(ctx, c, job.Output, func(int) {})
	outcome.Status, outcome.Meta = batch.Done, &done.Meta
	return outcome, err
}
