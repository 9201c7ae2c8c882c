package export

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/parallel"
)

// AllFrames is the Frame of a job that takes a whole capture.
const AllFrames = -1

// Job takes captures to result files. It reuses its buffers.
type Job struct {
	pipeline.Decomposer
	Recipe   pipeline.Recipe
	Frame    int         // a frame's number, or AllFrames
	Pictures string      // a folder, or empty
	Page     render.Page // of the pictures
	Format   Format
	Tally    *stats.Tally // nil unless a summary is wanted

	frame  prepare.Frame
	source *extra.Source
	maps   *render.Decomposition
}

// Frames returns the first frame to take from a capture, and their number,
// given a frame's number or AllFrames.
func Frames(c *pipeline.Capture, frame int) (first, count int) {
	if frame != AllFrames {
		return frame, 1
	}
	return 0, c.Info.Frames
}

// Run writes the result of a capture, and tells progress, if any, of the pixels done.
func (j *Job) Run(ctx context.Context, c *pipeline.Capture, output string, progress func(pixels int)) (meta Meta, err error) {
	first, count := Frames(c, j.Frame)
	stack, err := newStack(filepath.Dir(output), count)
	if err != nil {
		return meta, err
	}
	defer stack.close()
	var where engine.Where
	held, validShare := render.Held{}, 0.0
	for index := first; index < first+count; index++ {
		if err := c.Read(&j.frame, index); err != nil {
			return meta, err
		}
		j.source = j.Recipe.Source(j.source, &j.frame)
		j.maps = j.maps.Reuse(j.source)
		if where, err = j.Decompose(ctx, j.maps.Result, &j.frame.Frame, j.Recipe, progress); err != nil {
			return meta, err
		}
		if validShare += j.maps.ValidShare() / float64(count); j.Tally != nil {
			j.Tally.Add(j.maps.Result)
		}
		if err := j.writePictures(c, index, where, held); err != nil {
			return meta, err
		}
		if err := stack.add(contentsOf(j.maps, j.Recipe.Maps)); err != nil {
			return meta, err
		}
	}
	if meta = NewMeta(c.Info, j.Recipe, where); j.Frame != AllFrames {
		meta.Frame = &first
	}
	if meta.ValidShare = metrics.Figure(validShare); j.Tally != nil {
		meta.Summary, meta.Alignment = j.Tally.Summaries(), new(j.Tally.Fibres.Alignment())
	}
	if j.Format != HORAO {
		return meta, stack.Write(output, j.Format, meta)
	}
	var intensities prepare.Frame
	if err := c.ReadIntensities(&intensities, first); err != nil {
		return meta, err
	}
	return meta, writeHORAO(output, &j.frame.Frame, &intensities.Frame, j.maps, j.Recipe.Maps, meta)
}

func (j *Job) writePictures(c *pipeline.Capture, index int, where engine.Where, held render.Held) error {
	if j.Pictures == "" {
		return nil
	}
	if err := os.MkdirAll(j.Pictures, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for --png: %w", err)
	}
	j.maps.Note = fmt.Sprintf("%v on %v", j.Recipe.Method, where)
	name, suffix := filepath.Base(c.Info.Path), ".png"
	if c.Info.Frames > 1 {
		name, suffix = fmt.Sprintf("%s, frame %d", name, index), fmt.Sprintf("_%04d.png", index)
	}
	var sheets []*render.Sheet
	stored := render.Stored(j.Recipe.Maps)
	for _, q := range stored {
		j.maps.Title = q.Info().Label
		sheet := render.Scene{Model: j.maps, Exact: j.maps}.Sheet(render.View{Mode: render.Single, Quantity: q}, held)
		sheet.Caption, sheet.World, sheets = Caption(name, c.Info), c.Info.Scale, append(sheets, sheet)
	}
	return parallel.Try(len(sheets), func(i int) error {
		return Figure(filepath.Join(j.Pictures, stored[i].Info().Key+suffix), sheets[i], j.Page)
	})
}

// Caption adds to a capture's name the stages that it has been through.
func Caption(name string, read pipeline.Info) string {
	return strings.Join(append([]string{name}, read.Applied()...), "  ·  ")
}
