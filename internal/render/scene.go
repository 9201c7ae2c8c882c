package render

import (
	"fmt"
	"image"
	"image/color"

	"quasiview/assets"
	"quasiview/lupchipman"
)

// Scene is one frame, decomposed by a model and exactly.
type Scene struct {
	Model, Exact *Decomposition
}

var (
	invalidKey = colorKey{invalid, "invalid"}
	mainMaps   = []Quantity{
		Fibres, Spread, Of(lupchipman.LinearRetardance), Of(lupchipman.Depolarization), Of(lupchipman.Diattenuation), Of(lupchipman.Intensity),
	}
)

// Compute makes the maps that a view needs, so that Sheet takes no time.
func (s Scene) Compute(v View) {
	for _, m := range v.Extras().Maps() {
		if s.Model.Field(ofExtra(m)); v.Mode != Grid {
			s.Exact.Field(ofExtra(m))
		}
	}
}

// Sheet arranges the scene.
func (s Scene) Sheet(v View, held Held) *Sheet {
	sheet := &Sheet{Picture: image.Pt(s.Model.Width, s.Model.Height), Theme: Light}
	switch v.Mode {
	case Grid:
		sheet.keys = []colorKey{invalidKey}
		for _, v.Quantity = range mainMaps {
			legend := Legend{Scale: s.scale(v, held)}
			pane := s.pane(s.Model, v, held)
			pane.Title, pane.Note, pane.Legend = v.Quantity.Info().Label, s.Model.Title, &legend
			sheet.Panes = append(sheet.Panes, pane)
		}
	case Mosaic:
		s.mosaic(sheet, v, held)
	default:
		if v.Quantity.Group() != "" && s.Model.Source == s.Exact.Source && s.Exact.Source.Frame != nil {
			s.secondOpinion(sheet, v, held)
			break
		}
		pair := panePair{Model: s.pane(s.Model, v, held), Exact: s.pane(s.Exact, v, held), Legend: s.legend(v, held)}
		pair.ModelField, pair.ExactField = s.Model.Field(v.Quantity), s.Exact.Field(v.Quantity)
		pair.Differences = s.differences(v.Quantity.Measured(), held)
		pair.arrange(sheet, v)
	}
	return sheet
}

func (s Scene) scale(v View, held Held) Scale {
	q := v.Quantity.Measured()
	return v.Palette.scale(q, held.limits(Range{Quantity: q}, func() Limits { return s.Exact.autoLimits(q) }))
}

func (s Scene) legend(v View, held Held) Legend {
	scale := s.scale(v, held)
	if v.Quantity == Fibres && v.Mode != Difference {
		scale.Label = "Fibre azimuth; colourless where uncertain by " + number(v.Fade, "°") + " or more"
	}
	return Legend{Scale: scale, Histogram: s.Model.Field(v.Quantity).histogram(scale), Wheel: scale.Period == 180, keys: []colorKey{invalidKey}}
}

func (s Scene) pane(d *Decomposition, v View, held Held) Pane {
	pane := Pane{Title: d.Title, Note: d.Note, Layer: d.Field(v.Quantity).layer(s.scale(v, held))}
	if v.Quantity == Fibres {
		f := newFibres(d, s.scale(v, held), s.scale(View{Quantity: Of(lupchipman.Intensity)}, held).Limits, v.Fade)
		if pane.Layer = f.layer; v.Sticks {
			pane.decorate = f.sticks
		}
	}
	return pane
}

// differences gives limits that do not depend on the model, so that models can
// be compared and rounding errors do not look large.
func (s Scene) differences(q Quantity, held Held) Limits {
	return held.limits(Range{Quantity: q, Difference: true}, func() Limits {
		if q.Info().Period == 180 {
			return Limits{-15, 15}
		}
		own := s.Exact.autoLimits(q)
		return Limits{0, (own.High - own.Low) / 10}.rounded().symmetric()
	})
}

// mosaic shows M11, and the other elements over M11. Those off the diagonal are
// far smaller in tissue, so they have a scale of their own.
func (s Scene) mosaic(sheet *Sheet, v View, held Held) {
	f := s.Model.Source.Frame
	m11, relative := f.Plane(0, 0), func(e, p int) float32 { return f.Data[e*f.Pixels()+p] / f.Data[p] }
	// Unphysical matrices are shown, since their elements tell what is wrong.
	included := func(p int) bool { return len(f.Saturated) == 0 || !f.Saturated[p] }
	scaleOf := func(label string, r Range) Scale {
		return Scale{Label: label, Colors: assets.Diverging, Limits: held.limits(r, func() Limits {
			var sampled Field
			for e := 1; e < 16; e++ {
				for p := 0; p < len(m11) && (e%5 == 0) == r.Diagonal; p += 7 * SampleStep(len(m11)) {
					if included(p) {
						sampled.Values = append(sampled.Values, relative(e, p))
					}
				}
			}
			return sampled.limits().symmetric()
		})}
	}
	intensity := s.scale(View{Quantity: Of(lupchipman.Intensity), Palette: v.Palette}, held)
	intensity.Label = "M11"
	diagonal, others := scaleOf("Diagonal over M11", Range{Elements: true, Diagonal: true}), scaleOf("Others over M11", v.Range())
	sheet.Columns, sheet.Legends = 4, []Legend{{Scale: intensity}, {Scale: diagonal}, {Scale: others, keys: []colorKey{invalidKey}}}
	brightness := intensity.lookup()
	sheet.Panes = []Pane{{Title: "M11", Layer: func(dst []color.RGBA, start int, columns []int) {
		for i, x := range columns {
			dst[i] = brightness.color(m11[start+x], included(start+x))
		}
	}}}
	for e := 1; e < 16; e++ {
		l := others.lookup()
		if e%5 == 0 {
			l = diagonal.lookup()
		}
		sheet.Panes = append(sheet.Panes, Pane{Title: fmt.Sprintf("M%d%d", e/4+1, e%4+1), Layer: func(dst []color.RGBA, start int, columns []int) {
			for i, x := range columns {
				dst[i] = l.color(relative(e, start+x), m11[start+x] > 0 && included(start+x))
			}
		}})
	}
}

// ModelsSheet shows each model's azimuth beside its error, in pairs of panes.
func ModelsSheet(exact *Decomposition, models []*Decomposition) *Sheet {
	sheet := &Sheet{Picture: image.Pt(exact.Width, exact.Height), Columns: 2 * min(2, (len(models)+2)/3), Theme: Light}
	held := Held{}
	for _, model := range models {
		scene := Scene{Model: model, Exact: exact}
		azimuth, errors := scene.Sheet(View{Mode: Single}, held), scene.Sheet(View{Mode: Difference}, held)
		azimuth.Panes[0].Note, errors.Panes[0].Title, errors.Panes[0].Note = "", "error", model.Note
		sheet.Panes = append(sheet.Panes, azimuth.Panes[0], errors.Panes[0])
		sheet.Legends = []Legend{azimuth.Legends[0], errors.Legends[0]}
		sheet.Legends[0].Histogram, sheet.Legends[1].Histogram = nil, nil
	}
	return sheet
}
