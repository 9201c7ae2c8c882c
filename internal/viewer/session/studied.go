package session

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"quasiview/internal/measure/compare"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/render"
)

// studied are a study's findings. The first part has the exact maps' place, and the
// last the model's. Their memory is never reused.
type studied struct {
	decompositions
	parts []part
}

// part is a frame of a subject.
type part struct {
	*subject
	frame int
	maps  *render.Decomposition
}

func (f studied) columns() (all []column) {
	for i, p := range f.parts {
		heading := "saved"
		if len(f.parts) > 1 {
			heading = string(rune('A' + i))
		}
		all = append(all, column{heading: heading, capture: p.info.Path, model: p.model, frame: p.frame})
	}
	return all
}

// shown returns the maps for a view, with a note of what a result file lacks for it.
func (p part) shown(v render.View) *render.Decomposition {
	if p.result == nil {
		return p.maps
	}
	d := &render.Decomposition{Result: p.maps.Result, Source: p.maps.Source, Title: p.maps.Title, Note: p.note}
	switch {
	case v.Mode == render.Mosaic:
		d.Note = "no elements in a result file; " + d.Note
	case v.Mode != render.Grid && p.lacks(v.Quantity):
		d.Note = "this map is not in the file; " + d.Note
	case v.Quantity == render.Spread && v.Mode != render.Grid:
		return p.maps // which keeps it
	}
	if p.unfaded(v) {
		d.Source = extra.Stored(d.Pixels(), map[extra.Map][]float32{extra.AzimuthUncertainty: make([]float32, d.Pixels())})
	}
	return d
}

// unfaded reports whether a view has fibres whose uncertainty is not known.
func (p part) unfaded(v render.View) bool {
	return (v.Quantity == render.Fibres || v.Mode == render.Grid) && p.lacks(render.Uncertainty)
}

// possible is the view as far as the parts allow it.
func (f studied) possible(v render.View) render.View {
	switch {
	case v.Mode == render.Grid, v.Mode == render.Mosaic && f.parts[0].result == nil:
	case len(f.parts) == 1:
		v.Mode = render.Single
	case v.Mode == render.Mosaic:
		v.Mode = render.SideBySide
	}
	return v
}

func (f studied) scene(_ *snapshot, v render.View) func(render.View, render.Held) *render.Sheet {
	first, last := f.parts[0], f.parts[len(f.parts)-1]
	scene := render.Scene{Model: first.shown(v), Exact: last.shown(v)}
	if mode := f.possible(v).Mode; mode == render.Single || mode == render.Grid || mode == render.Mosaic {
		scene.Exact, last = scene.Model, first
	}
	scene.Compute(f.possible(v))
	return func(v render.View, held render.Held) *render.Sheet {
		if v = f.possible(v); scene.Model != scene.Exact {
			shareLimits(scene, v, held)
		}
		sheet := scene.Sheet(v, held)
		switch label := v.Quantity.Measured().Info().Label; {
		case v.Mode == render.Difference:
			sheet.Legends[0].Label, sheet.Panes[0].Note = label+", A − B", ""
		case v.Mode == render.Mosaic:
		case v.Mode == render.Grid && first.unfaded(v):
			sheet.Panes[0].Note = "noise is not faded"
		case first.unfaded(v) && last.unfaded(v):
			sheet.Legends[0].Label = "Fibre azimuth; noise is not faded, as no uncertainty was saved"
		case v.Mode != render.Grid && (first.unfaded(v) || last.unfaded(v)):
			sheet.Legends[0].Label = "Fibre azimuth; noise is not faded in the saved maps"
		}
		if v.Mode == render.Swipe || v.Mode == render.Overlay {
			sheet.Panes[0].Note = "" // It would be true of one alone.
		}
		return sheet
	}
}

// shareLimits holds limits that suit both subjects, and their difference, which
// may be far larger than a model's error.
func shareLimits(scene render.Scene, v render.View, held render.Held) {
	v.Mode = render.Single
	values, differences := v.Range(), v.Range()
	differences.Difference = true
	_, hasValues := held[values]
	if _, hasDifferences := held[differences]; hasValues && hasDifferences {
		return
	}
	own := func(d *render.Decomposition) render.Limits {
		h := render.Held{}
		render.Scene{Model: d, Exact: d}.Sheet(v, h)
		return h[values]
	}
	a, b := own(scene.Model), own(scene.Exact)
	both := render.Limits{Low: min(a.Low, b.Low), High: max(a.High, b.High)}
	half := (both.High - both.Low) / 2
	for r, limits := range map[render.Range]render.Limits{values: both, differences: {Low: -half, High: half}} {
		if _, has := held[r]; !has {
			held[r] = limits
		}
	}
}

// caption names the parts and how each was made, since not every arrangement has a pane for each.
func (f studied) caption() string {
	var all []string
	for _, p := range f.parts {
		all = append(all, p.maps.Title+" ("+p.note+")")
	}
	if len(f.parts) == 1 {
		all = append(all, f.parts[0].info.Applied()...)
	}
	return strings.Join(all, "  ·  ")
}

func (f studied) describe(_ *snapshot, v render.View, pixel int) Pixel {
	headings, verdicts := []string{"Map"}, []string{}
	for i, c := range f.columns() {
		p := f.parts[i]
		verdict := map[bool]string{true: "valid", false: "invalid"}[p.maps.Valid[pixel]]
		if p.result == nil {
			verdict = validity(p.maps.Source.Frame, p.maps.Valid[pixel], pixel)
		}
		if len(f.parts) > 1 {
			verdict = c.heading + " " + verdict
		}
		headings, verdicts = append(headings, c.heading), append(verdicts, verdict)
	}
	about := Pixel{Verdict: strings.Join(verdicts, "; "), Values: [][]string{headings}}
	for _, q := range listed(v) {
		row := []string{q.Info().Label}
		for _, p := range f.parts {
			row = append(row, figure(metrics.Figure(p.maps.Field(q).Values[pixel]), q.Info().Unit))
		}
		about.Values = append(about.Values, row)
	}
	return about
}

func (f studied) summarise(r *Report) {
	var all []string
	for _, p := range f.parts {
		all = append(all, fmt.Sprintf("%s by %s, %.1f%% valid", p.name, p.model, 100*p.maps.ValidShare()))
	}
	r.Sources, r.ValidShare = strings.Join(all, "  ·  "), f.exact.ValidShare()
}

// export writes the open capture's maps.
func (f studied) export(n *snapshot, v render.View, path string) error {
	if first := f.parts[0]; first.result != nil {
		return fmt.Errorf("%s is a file of maps already; copy it, or open the capture that it was made from", first.info.Path)
	}
	n.shot.number = f.parts[0].frame
	return decompositions{f.exact, f.exact}.export(n, v, path)
}

func (studied) compare(context.Context, *snapshot, bool, *task) (*compare.Table, error) {
	return nil, errors.New("the models are scored on one capture's matrices; open a capture alone")
}

func (f studied) clone(*shot) findings { return f }
