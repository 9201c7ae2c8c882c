package render

import (
	"cmp"
	"image"
	"image/color"
	"slices"
	"strings"

	"quasiview/assets"
)

var (
	highlight = color.RGBA{R: 255, B: 255, A: 255}
	white     = color.RGBA{R: 255, G: 255, B: 255, A: 255}
	black     = color.RGBA{A: 255}
)

// panePair is one quantity, by a model and exactly.
type panePair struct {
	Model, Exact           Pane
	ModelField, ExactField Field
	Legend                 Legend
	Differences            Limits // of the difference's scale
}

// arrange gives a sheet the pair's panes and legend, in any mode that shows one quantity.
func (p panePair) arrange(sheet *Sheet, v View) {
	pane, legend := p.Model, p.Legend
	switch v.Mode {
	case Swipe:
		pane = p.swipe(v.Divider)
	case Difference:
		pane, legend = p.difference()
	case Overlay:
		threshold := cmp.Or(v.Thresholds[v.Quantity.Measured()], tickStep(p.Differences.High, 3, false))
		pane = p.overlay(v.Opacity, threshold)
		legend.keys = append(slices.Clip(legend.keys), colorKey{highlight, "differ by over " + number(threshold, legend.Unit)})
	default:
	}
	sheet.Panes, sheet.Legends = []Pane{pane}, []Legend{legend}
	if v.Mode == SideBySide {
		sheet.Panes = append(sheet.Panes, p.Exact)
	}
}

func (p panePair) difference() (Pane, Legend) {
	scale := Scale{Label: p.Legend.Label + ", model − exact", Unit: p.Legend.Unit, Limits: p.Differences, Colors: assets.Diverging, phase: p.Legend.phase}
	layer := differenceLayer(p.ModelField, p.ExactField, p.Legend.Period, scale)
	return Pane{Title: p.Model.Title + " − " + p.Exact.Title, Note: p.Exact.Note, Layer: layer},
		Legend{Scale: scale, Histogram: sampledDifference(p.ModelField, p.ExactField, p.Legend.Period).histogram(scale), keys: p.Legend.keys}
}

// swipe draws the exact pane over the right of the model's.
func (p panePair) swipe(divider float64) Pane {
	pane := p.Model
	pane.Title, pane.Note = p.Model.Title+"  |  "+p.Exact.Title, p.Exact.Note
	pane.decorate = func(d drawing, at Placement) {
		if p.Model.decorate != nil {
			p.Model.decorate(d, at)
		}
		x := at.DividerX(divider)
		right := at
		right.Clip.Min.X = x
		d.layer(p.Exact, right)
		d.fill(image.Rect(x-d.px(2), at.Area.Min.Y, x+d.px(2), at.Area.Max.Y).Intersect(at.Area), black)
		d.fill(image.Rect(x-d.px(1), at.Area.Min.Y, x+d.px(1), at.Area.Max.Y).Intersect(at.Area), white)
		y := at.Area.Min.Y + d.px(22)
		d.tag("‹ "+p.Model.Title, image.Pt(x-d.px(8), y), alignRight, at.Area)
		d.tag(p.Exact.Title+" ›", image.Pt(x+d.px(8), y), alignLeft, at.Area)
	}
	return pane
}

func (p panePair) overlay(opacity, threshold float64) Pane {
	var over []color.RGBA
	share, limit, period := int(256*opacity), float32(threshold), float32(p.Legend.Period)
	pane := p.Model
	pane.Title = p.Exact.Title + " over " + p.Model.Title
	pane.Note = strings.Join([]string{number(float64(int(100*opacity+0.5)), "") + "% opaque", p.Exact.Note}, "; ")
	pane.Layer = func(dst []color.RGBA, start int, columns []int) {
		over = slices.Grow(over[:0], len(dst))[:len(dst)]
		p.Model.Layer(dst, start, columns)
		p.Exact.Layer(over, start, columns)
		for i, x := range columns {
			if dst[i] == invalid || over[i] == invalid {
				dst[i] = invalid
				continue
			}
			dst[i] = blend(dst[i], over[i], share)
			if d := difference(p.ModelField, p.ExactField, start+x, period); d > limit || d < -limit {
				dst[i] = highlight
			}
		}
	}
	return pane
}
