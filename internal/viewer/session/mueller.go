package session

import (
	"context"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/measure/compare"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// mueller is the modality of Mueller images.
type mueller struct{}

// decompositions are its findings.
type decompositions struct{ model, exact *render.Decomposition }

func (mueller) job(s *Session, model quasisvd.Model) (job, error) {
	method, err := s.library.Method(model, 3)
	j := job{Recipe: pipeline.Recipe{Method: method, Engine: s.choices.Engine}}
	j.Tolerance = s.tolerance
	if method.Model.Info().Refinable {
		j.Method.Refine = s.choices.Refine
	}
	if method.Model.Info().Comparison {
		j.Engine = engine.Reference
	}
	if custom, found := s.library.Custom(method.Model); found {
		j.weights = filepath.Base(custom.Path)
	}
	return j, err
}

func (mueller) compute(ctx context.Context, c *computer, j job) error {
	if c.front == nil || c.front.shot != c.current || c.front.job != j {
		if err := c.runModel(ctx, j); err != nil {
			return err
		}
	}
	if c.front.gonum || !c.startGonum() {
		return nil
	}
	j.Method, j.Engine = quasisvd.Method{}, engine.Reference
	exact, _, elapsed, err := c.decompose(ctx, j.Recipe)
	if err == nil {
		next := *c.front
		next.gonum, c.gonumPixel, exact.Title, exact.Note = true, elapsed/time.Duration(exact.Pixels()), exactTitle, "gonum reference"
		c.publishMaps(&next, decompositions{c.shown.model, exact})
	}
	return err
}

// decompose runs a recipe on the current frame. Slow engines report progress.
func (c *computer) decompose(ctx context.Context, r pipeline.Recipe) (result *render.Decomposition, where engine.Where, elapsed time.Duration, err error) {
	if _, err := c.decomposer.Engine(r.Engine); err != nil { // Its start is not part of a frame's time.
		return nil, where, 0, err
	}
	if last := len(c.spare) - 1; last >= 0 {
		result, c.spare = c.spare[last], c.spare[:last]
	}
	t, stopwatch, result := c.startTask(fmt.Sprintf("%v on %v", r.Method, r.Engine), c.revert), metrics.Stopwatch(), result.Reuse(c.current.extras)
	defer t.end()
	if where, err = c.decomposer.Decompose(ctx, result.Result, &c.current.Frame.Frame, r, t.counting(c.current.Pixels())); err != nil {
		c.spare = append(c.spare, result)
	}
	return result, where, stopwatch(), err
}

// runModel shows the model at once, beside the fast exact model if gonum has
// not seen this frame yet.
func (c *computer) runModel(ctx context.Context, j job) (err error) {
	next, both := &snapshot{shot: c.current, job: j}, c.shown
	if both.model, next.where, next.elapsed, err = c.decompose(ctx, j.Recipe); err != nil {
		return err
	}
	both.model.Title, both.model.Note = j.Method.String(), next.where.Engine.String()
	if j.weights != "" {
		both.model.Note += ", weights " + j.weights
	}
	if !j.Method.Model.HasRotation() {
		both.model.Note += "; no retarder, so no azimuth or retardance"
	}
	if j.Method, j.Engine = (quasisvd.Method{}), engine.CPU; c.front != nil && c.front.shot == c.current {
		next.gonum = c.front.gonum
	} else if both.exact, _, _, err = c.decompose(ctx, j.Recipe); err != nil {
		return err
	} else {
		both.exact.Title, both.exact.Note = exactTitle, "fast exact model on cpu; gonum when still"
	}
	c.publishMaps(next, both)
	return nil
}

// publishMaps also takes back the memory of the maps that were on show.
func (c *computer) publishMaps(next *snapshot, both decompositions) {
	next.findings = both
	c.publish(next)
	for _, d := range []*render.Decomposition{c.shown.model, c.shown.exact} {
		if d != nil && d != both.model && d != both.exact {
			c.spare = append(c.spare, d)
		}
	}
	c.shown = both
}

// startGonum decides whether gonum will be done before the next frame comes.
func (c *computer) startGonum() (start bool) {
	c.locked(func() {
		if c.doc.feed.moving() {
			start = c.doc.inbox.waiting == nil && 2*c.gonumPixel*time.Duration(c.current.Pixels()) < c.doc.feed.interval
		} else {
			start = c.doc.inbox.waiting == nil || c.doc.feed.frozen
		}
		c.computing.gonum = start
	})
	return start
}

func (both decompositions) scene(_ *snapshot, v render.View) func(render.View, render.Held) *render.Sheet {
	scene := render.Scene{Model: both.model, Exact: both.exact}
	scene.Compute(v)
	return scene.Sheet
}

func regionMap(d *render.Decomposition, q render.Quantity) region.Map {
	field := d.Field(q)
	return region.Map{MapInfo: q.Measured().Info(), Picture: image.Pt(d.Width, d.Height), Values: field.Values, Valid: field.Valid}
}

func (both decompositions) maps(_ *snapshot, v render.View) (model, exact region.Map) {
	return regionMap(both.model, v.Quantity), regionMap(both.exact, v.Quantity)
}

var rowLabels = map[render.Quantity]string{
	render.Of(lupchipman.Azimuth): "Azimuth", render.Spread: "Spread", render.Uncertainty: "Uncertainty",
	render.Of(lupchipman.LinearRetardance): "Lin. retard.",
	render.Of(lupchipman.Depolarization):   "Depolaris.", render.Of(lupchipman.Diattenuation): "Diattenuation",
}

func (decompositions) rows(render.View) (rows []detailRow) {
	for _, q := range measurable() {
		rows = append(rows, detailRow{rowLabels[q], render.View{Quantity: q}})
	}
	return rows
}

func (both decompositions) summarise(r *Report) { r.ValidShare = both.exact.ValidShare() }

func (both decompositions) export(n *snapshot, v render.View, path string) error {
	recipe := n.job.Recipe
	recipe.Maps = v.Extras()
	meta := export.NewMeta(n.shot.info, recipe, n.where)
	if meta.MapsEngine != nil {
		*meta.MapsEngine = engine.CPU // The window never waits for their reference.
	}
	if meta.ValidShare = metrics.Figure(both.model.ValidShare()); n.shot.doc.frames != 1 {
		meta.Frame = &n.shot.number
	}
	return export.One(both.model, recipe.Maps).Write(path, export.FormatOf(path), meta)
}

func (decompositions) compare(ctx context.Context, n *snapshot, slow bool, t *task) (_ *compare.Table, err error) {
	s, scorer := t.session, compare.Mueller{Recipe: n.job.Recipe}
	scorer.Recipe.Engine = engine.Auto
	defer scorer.Close()
	for _, model := range quasisvd.Models() {
		var j job
		if s.locked(func() { j, err = mueller{}.job(s, model) }); err != nil {
			return nil, err
		} else if slow || !model.Info().Comparison {
			scorer.Methods = append(scorer.Methods, j.Method)
		}
	}
	if err := memory.Require(int64(n.shot.Pixels() * compare.PixelBytes())); err != nil {
		return nil, format.Named(n.shot.doc.name, err)
	}
	scorer.Progress = t.counting(n.shot.Pixels() * (1 + len(scorer.Methods)))
	return &scorer.Table, scorer.Add(ctx, &n.shot.Frame.Frame)
}

func (both decompositions) clone(of *shot) findings {
	for _, d := range []**render.Decomposition{&both.model, &both.exact} {
		r := &lupchipman.Result{Width: (*d).Width, Height: (*d).Height, Data: slices.Clone((*d).Data), Valid: slices.Clone((*d).Valid)}
		*d = &render.Decomposition{Result: r, Source: of.extras, Title: (*d).Title, Note: (*d).Note}
	}
	return both
}
