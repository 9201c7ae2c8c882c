package session

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"slices"

	"quasiview/internal/capture"
	"quasiview/internal/clutter"
	"quasiview/internal/compare"
	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/metrics"
	"quasiview/internal/region"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// doppler is one block of a recording, filtered by a model and exactly. It
// never changes, so snapshots share it.
type doppler struct {
	stack        *clutter.Stack
	block        clutter.Block
	model, exact flow
	cutoff       int
	// tissue and blood are the powers that count as 0 dB.
	tissue, blood float64
}

type flow struct {
	filter   clutter.Filter
	spectrum *clutter.Spectrum
	result   *clutter.Result
}

// openRecording shows an ultrasound stack in the same panes and player.
func (s *Session) openRecording(ctx context.Context, path, key string) error {
	r, err := capture.OpenRecording(path, key)
	if err != nil {
		return err
	}
	var stack clutter.Stack
	block := clutter.Block{Frames: r.BlockLength(nil)}
	if err := cmp.Or(r.Read(&stack, block), stack.CheckFinite(), ctx.Err()); err != nil {
		r.Close()
		return r.Explain(err, block)
	}
	src := s.newSource("", path, r.Info.Frames, 1)
	src.files, src.recording = []string{path}, r
	s.begin(src, &shot{source: src, info: r.Info}, "", func() {
		defer r.Close()
		s.play(src, r.Info, func(*lupchipman.Frame, int) error { return nil }) // The compute loop reads whole blocks.
	})
	return nil
}

// filterJob is jobFor for a recording. It needs the mutex.
func (s *Session) filterJob(model quasisvd.Model, r *capture.Recording) (job, error) {
	j := job{engine: s.choices.Engine, cutoff: s.choices.Cutoff}
	err := clutter.CheckModel(model, r.Complex)
	if err == nil {
		j.method, err = s.library.Method(model, s.library.Ensemble(model))
	}
	if n := j.method.Network; err == nil && n != nil && n.Size > r.Info.Frames {
		err = fmt.Errorf("the weights of %v are for %d frames, and this stack has %d", model, n.Size, r.Info.Frames)
	}
	return j, err
}

// runFilter redoes only what the new frame or job calls for.
func (c *computer) runFilter(ctx context.Context, j job) error {
	r, old := c.current.source.recording, new(doppler)
	blocks := clutter.Blocks(r.Info.Frames, r.BlockLength(j.method.Network))
	d := &doppler{block: blocks[c.current.number/blocks[0].Frames]}
	if front := c.front; front != nil && front.shot.source == c.current.source && front.doppler.block == d.block {
		if old = front.doppler; front.job == j {
			next := *front
			next.shot = c.current
			c.publish(&next)
			return nil
		}
	}
	e, err := c.engine(j.engine)
	if err != nil {
		return err
	}
	defer c.startTask(fmt.Sprint("Filtering with ", j.method), c.revert).end()
	if d.stack = old.stack; d.stack == nil {
		d.stack = new(clutter.Stack)
		if err := r.Read(d.stack, d.block); err != nil {
			return cmp.Or(c.current.source.ctx.Err(), err) // Another source may have closed the file.
		}
	}
	products, where := e.Clutter()
	d.exact, d.model = flow{filter: clutter.Filter{Engine: clutter.CPU()}, spectrum: old.exact.spectrum}, flow{filter: clutter.Filter{Method: j.method, Engine: products}}
	if old.stack != nil && c.front.job.method == j.method && c.front.job.engine == j.engine {
		d.model.spectrum = old.model.spectrum
	}
	if err := d.run(ctx, &d.exact, j.cutoff); err != nil {
		return r.Explain(err, d.block)
	}
	stopwatch := metrics.Stopwatch()
	if err := d.run(ctx, &d.model, d.cutoff); err != nil {
		return r.Explain(err, d.block)
	}
	next := &snapshot{shot: c.current, job: j, where: where, elapsed: stopwatch(), gonum: true, doppler: d}
	d.blood = float64(slices.Max(d.exact.result.Power))
	for _, v := range d.exact.spectrum.Values {
		d.tissue += v * v / float64(d.stack.Pixels()*d.stack.Frames)
	}
	c.publish(next)
	return nil
}

func (d *doppler) run(ctx context.Context, f *flow, cutoff int) (err error) {
	if f.spectrum == nil {
		// rsvd looks a little past the cutoff, so that its curve shows the knee.
		if f.spectrum, err = f.filter.Analyze(ctx, d.stack, min(2*cutoff+8, d.stack.Frames-1)); err != nil {
			return err
		}
	}
	d.cutoff, f.result = min(cmp.Or(cutoff, f.spectrum.Knee()), d.stack.Frames-1), new(clutter.Result)
	return f.filter.Apply(ctx, f.result, d.stack, f.spectrum, d.cutoff)
}

func (n *snapshot) ultrasoundScene(echo render.Echo) render.UltrasoundScene {
	d := n.doppler
	frame := n.shot.number - d.block.First
	shown := func(f flow, title, note string) render.Flow {
		power := f.result.Power
		if echo == render.FilteredFrame {
			power = f.result.FramePower(frame)
		}
		return render.Flow{Title: title, Note: note, Decibels: clutter.Decibels(power, d.blood), Values: f.spectrum.Values}
	}
	return render.UltrasoundScene{
		Picture: n.size(), BMode: clutter.Decibels(d.stack.FramePower(frame), d.tissue), Cutoff: d.cutoff,
		Model: shown(d.model, n.job.method.String(), n.where.Engine.String()), Exact: shown(d.exact, exactTitle, "cpu, float64"),
	}
}

// size is that of the picture.
func (n *snapshot) size() image.Point { return image.Pt(n.shot.info.Width, n.shot.info.Height) }

// flowMap is a filter's picture, for measuring.
func (n *snapshot) flowMap(f render.Flow, echo render.Echo) region.Map {
	info := lupchipman.MapInfo{Key: [...]string{"power_doppler", "filtered_frame"}[echo], Label: echo.String(), Unit: "dB"}
	return region.Map{MapInfo: info, Picture: n.size(), Values: f.Decibels}
}

func (n *snapshot) exportFiltered(path string) error {
	if export.FormatOf(path) != export.NPZ {
		return fmt.Errorf("cannot write %s: a filtered stack is written as .npz; choose that extension", path)
	}
	d := n.doppler
	meta := export.NewClutterMeta(n.shot.info, n.job.method, n.where, d.block.Frames)
	meta.Frame = d.block.First
	_, err := export.WriteClutter(path, meta, []clutter.Block{d.block}, func(clutter.Block) (export.FilteredBlock, error) {
		return export.FilteredBlock{Result: d.model.result, Values: d.model.spectrum.Values, Cutoff: d.cutoff}, nil
	})
	return err
}

func (s *Session) compareFilters(ctx context.Context, d *doppler, t *task) (*compare.Table, error) {
	var library weights.Library
	s.locked(func() { library = s.library })
	scorer := compare.Ultrasound{Cutoff: d.cutoff}
	scorer.Methods, _ = compare.Filters(library, d.block.Frames, d.stack.Complex)
	scorer.Progress = t.counting(len(scorer.Methods))
	var err error
	if scorer.Engine, err = engine.Open(engine.CPU, engine.Host{}); err != nil {
		return nil, err
	}
	defer scorer.Engine.Close()
	return &scorer.Table, scorer.Add(ctx, d.stack)
}
