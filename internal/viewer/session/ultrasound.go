package session

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/measure/compare"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/memory"
	"quasiview/internal/ultrasound"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// recording is the modality of ultrasound. Only the compute loop reads it.
type recording struct{ *ultrasound.Recording }

// doppler is its findings: one block, filtered by a model and exactly. It
// never changes, so snapshots share it.
type doppler struct {
	stack        *clutter.Stack
	block        clutter.Block
	model, exact flow
	cutoff       int
	accuracy     Accuracy
	// tissue and blood are the powers that count as 0 dB.
	tissue, blood float64
}

type flow struct {
	filter   clutter.Filter
	spectrum *clutter.Spectrum
	result   *clutter.Result
}

// openRecording shows an ultrasound stack in the same panes and player.
func (s *Session) openRecording(ctx context.Context, path string, o pipeline.Options) error {
	r, err := o.OpenRecording(path)
	if err != nil {
		return err
	}
	var stack clutter.Stack
	block := clutter.Block{Frames: r.BlockLength(nil)}
	const stacks = 5 // the block, and both filters' results beside those that they replace
	if err = r.Afford(block.Frames, stacks); err == nil {
		err = cmp.Or(r.Read(&stack, block), stack.CheckFinite(), ctx.Err())
	}
	if err != nil {
		r.Close()
		return r.Explain(err, block)
	}
	src := &source{read: o, reopen: func(o pipeline.Options) error { return s.Open(path, o) }, files: []string{path}, modality: recording{r}}
	d := s.newDocument(src, "", path, r.Info.Size())
	d.warn(r.Warnings)
	s.show(d, o.Describe(r.Info), func(*prepare.Frame, int) error { return nil }, r.Close) // compute reads whole blocks.
	return nil
}

// AutomaticCutoff goes back to the cutoff at the knee of the singular values.
func (s *Session) AutomaticCutoff() {
	s.locked(func() { s.doc.cutoff = 0 })
	s.compute.send()
}

func (r recording) job(s *Session, model quasisvd.Model) (job, error) {
	j := job{Recipe: pipeline.Recipe{Engine: s.choices.Engine}, cutoff: s.doc.cutoff}
	err := clutter.CheckModel(model, r.Complex)
	if err == nil {
		j.Method, err = s.library.Method(model, s.library.Ensemble(model))
	}
	if n := j.Method.Network; err == nil && model.FixedSize() && n.Size > r.Info.Frames {
		err = fmt.Errorf("the weights of %v are for %d frames, and this stack has %d", model, n.Size, r.Info.Frames)
	}
	return j, err
}

// compute redoes only what the new frame or job calls for.
func (r recording) compute(ctx context.Context, c *computer, j job) error {
	old := new(doppler)
	blocks := clutter.Blocks(r.Info.Frames, r.BlockLength(j.Method.Network))
	d := &doppler{block: blocks[c.current.number/blocks[0].Frames]}
	if front := c.front; front != nil && front.shot.doc == c.current.doc && front.findings.(*doppler).block == d.block {
		if old = front.findings.(*doppler); front.job == j {
			next := *front
			next.shot = c.current
			c.publish(&next)
			return nil
		}
	}
	e, err := c.decomposer.Engine(j.Engine)
	if err != nil {
		return err
	}
	defer c.startTask(fmt.Sprint("Filtering with ", j.Method), c.revert).end()
	if d.stack = old.stack; d.stack == nil {
		d.stack = new(clutter.Stack)
		if err := r.Read(d.stack, d.block); err != nil {
			return cmp.Or(c.current.doc.ctx.Err(), err) // Another source may have closed the file.
		}
	}
	products, where := e.Clutter()
	d.exact, d.model = flow{filter: clutter.Filter{Engine: clutter.CPU()}, spectrum: old.exact.spectrum}, flow{filter: clutter.Filter{Method: j.Method, Engine: products}}
	if old.stack != nil && c.front.job.Method == j.Method && c.front.job.Engine == j.Engine {
		d.model.spectrum = old.model.spectrum
	}
	if err := d.run(ctx, &d.exact, j.cutoff); err != nil {
		return r.Explain(err, d.block)
	}
	stopwatch := metrics.Stopwatch()
	if err := d.run(ctx, &d.model, d.cutoff); err != nil {
		return r.Explain(err, d.block)
	}
	next := &snapshot{shot: c.current, job: j, where: where, elapsed: stopwatch(), gonum: true, findings: d}
	if d.accuracy.SSIM = compare.DopplerSSIM(d.model.result.Power, d.exact.result); d.accuracy.SSIM < leastSSIM {
		d.accuracy.Warning = fmt.Sprintf("Large error: the power Doppler of %v is unlike the exact one.", j.Method)
	}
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

func (d *doppler) pictures(n *snapshot, echo render.Echo) render.UltrasoundScene {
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
		Model: shown(d.model, n.job.Method.String(), n.where.Engine.String()), Exact: shown(d.exact, exactTitle, "cpu, float64"),
	}
}

func (d *doppler) scene(n *snapshot, v render.View) func(render.View, render.Held) *render.Sheet {
	scene := d.pictures(n, v.Echo)
	scene.Caption = fmt.Sprintf("  ·  frames %d to %d are filtered together", d.block.First, d.block.First+d.block.Frames-1)
	return scene.Sheet
}

func (d *doppler) maps(n *snapshot, v render.View) (model, exact region.Map) {
	scene, info := d.pictures(n, v.Echo), lupchipman.MapInfo{Key: [...]string{"power_doppler", "filtered_frame"}[v.Echo], Label: v.Echo.String(), Unit: "dB"}
	return region.Map{MapInfo: info, Picture: n.size(), Values: scene.Model.Decibels}, region.Map{MapInfo: info, Picture: n.size(), Values: scene.Exact.Decibels}
}

func (*doppler) rows(v render.View) []detailRow {
	rows := []detailRow{{view: render.View{Echo: render.PowerDoppler}}, {view: render.View{Echo: render.FilteredFrame}}}
	rows[v.Echo].label = "dB"
	return rows
}

func (d *doppler) describe(n *snapshot, v render.View, p int) Pixel {
	scene := d.pictures(n, v.Echo)
	decibels := func(values []float32) string { return figure(metrics.Figure(values[p]), "dB") }
	return Pixel{Values: [][]string{
		{"dB", "exact", n.job.Method.String()},
		{v.Echo.String(), decibels(scene.Exact.Decibels), decibels(scene.Model.Decibels)},
		{"B-mode", decibels(scene.BMode), ""},
	}}
}

func (d *doppler) summarise(r *Report)  { r.Cutoff, r.Accuracy = d.cutoff, d.accuracy }
func (d *doppler) clone(*shot) findings { return d }

func (d *doppler) export(n *snapshot, _ render.View, path string) error {
	if export.FormatOf(path) != export.NPZ {
		return fmt.Errorf("cannot write %s: a filtered stack is written as .npz; choose that extension", path)
	}
	meta := export.NewClutterMeta(n.shot.info.Info, n.job.Method, n.where, d.block.Frames)
	meta.Frame = d.block.First
	_, err := export.WriteClutter(path, meta, []clutter.Block{d.block}, func(clutter.Block) (export.FilteredBlock, error) {
		return export.FilteredBlock{Result: d.model.result, Values: d.model.spectrum.Values, Cutoff: d.cutoff}, nil
	})
	return err
}

func (d *doppler) compare(ctx context.Context, n *snapshot, _ bool, t *task) (*compare.Table, error) {
	if err := memory.Require(int64(4 * len(d.stack.Data) * (compare.StacksHeld - 1))); err != nil {
		return nil, format.Named(n.shot.doc.name, err)
	}
	library := get(t.session, func() weights.Library { return t.session.library })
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
