package render

import (
	"image"

	"quasiview/assets"
	"quasiview/lupchipman"
)

// Mode is a way to arrange a model's result and the exact one.
type Mode uint8

// The modes.
const (
	SideBySide Mode = iota
	Difference
	Single
)

// View is what to show of a scene.
type View struct {
	Mode     Mode
	Quantity Quantity
	Palette  Palette
}

// Range names a colour scale whose limits can be held.
type Range struct {
	Quantity   Quantity
	Difference bool
}

// Held are the limits in use. Making a sheet adds those that it lacks, from the
// data at hand, so they hold still from then on.
type Held map[Range]Limits

func (h Held) limits(r Range, auto func() Limits) Limits {
	if _, held := h[r]; !held {
		h[r] = auto()
	}
	return h[r]
}

// Scene is one frame, decomposed by a model and exactly.
type Scene struct {
	Frame        *lupchipman.Frame
	Model, Exact *Decomposition
}

var invalidKey = Key{invalid, "invalid"}

// Sheet arranges the scene.
func (s Scene) Sheet(v View, held Held) *Sheet {
	sheet := &Sheet{Picture: image.Pt(s.Model.Width, s.Model.Height), Theme: Light}
	legend := s.legend(v, held)
	switch v.Mode {
	case SideBySide:
		sheet.Panes = []Pane{s.Model.pane(v, legend.Scale), s.Exact.pane(v, legend.Scale)}
	case Difference:
		var pane Pane
		pane, legend = s.difference(v.Quantity, held)
		sheet.Panes = []Pane{pane}
	case Single:
		sheet.Panes = []Pane{s.Model.pane(v, legend.Scale)}
	}
	sheet.Legends = []Legend{legend}
	return sheet
}

func (s Scene) legend(v View, held Held) Legend {
	q := v.Quantity
	scale := v.Palette.scale(q, held.limits(Range{Quantity: q}, func() Limits { return s.Exact.AutoLimits(q) }))
	return Legend{Scale: scale, Histogram: s.Model.Field(q).Histogram(scale), Wheel: scale.Period == 180, Keys: []Key{invalidKey}}
}

func (d *Decomposition) pane(v View, scale Scale) Pane {
	return Pane{Title: d.Title, Note: d.Note, Layer: d.Field(v.Quantity).Layer(scale)}
}

func (s Scene) difference(q Quantity, held Held) (Pane, Legend) {
	info, model, exact := q.Info(), s.Model.Field(q), s.Exact.Field(q)
	sampled := sampledDifference(model, exact, info.Period)
	// Fixed limits let models be compared, and keep rounding errors from looking large.
	limits := held.limits(Range{q, true}, func() Limits {
		if info.Period == 180 {
			return Limits{-15, 15}
		}
		own := s.Exact.AutoLimits(q)
		return Limits{0, (own.High - own.Low) / 10}.rounded().symmetric()
	})
	scale := Scale{Label: info.Label + " difference", Unit: info.Unit, Limits: limits, Colors: assets.Diverging}
	return Pane{Title: s.Model.Title + " − " + s.Exact.Title, Note: s.Exact.Note, Layer: differenceLayer(model, exact, info.Period, scale)},
		Legend{Scale: scale, Histogram: sampled.Histogram(scale), Keys: []Key{invalidKey}}
}

// ModelsSheet shows each model's azimuth beside its error, in pairs of panes.
func ModelsSheet(exact *Decomposition, models []*Decomposition) *Sheet {
	sheet := &Sheet{Picture: image.Pt(exact.Width, exact.Height), Columns: min(6, 2*len(models)), Theme: Light}
	v, held := View{Quantity: Of(lupchipman.Azimuth)}, Held{}
	for _, model := range models {
		scene := Scene{Model: model, Exact: exact}
		azimuth := scene.legend(v, held)
		errorPane, errors := scene.difference(v.Quantity, held)
		errorPane.Title, errorPane.Note = "error", model.Note
		sheet.Panes = append(sheet.Panes, Pane{Title: model.Title, Layer: model.Field(v.Quantity).Layer(azimuth.Scale)}, errorPane)
		azimuth.Histogram, errors.Histogram, errors.Label = nil, nil, "Azimuth error: model − exact SVD"
		sheet.Legends = []Legend{azimuth, errors}
	}
	return sheet
}
