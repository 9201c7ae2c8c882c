package render

import (
	"fmt"

	"quasiview/internal/mueller/extra"
)

// Group is the submenu of a quantity that gives a second opinion, which no model has a part in. It is empty for the others.
func (q Quantity) Group() string {
	switch m, is := q.extra(); {
	case is && m.OfPurity():
		return "Purity"
	case is && m.IsDifferential():
		return "Differential"
	default:
		return ""
	}
}

// Counterpart returns the Lu–Chipman map that a differential one is shown beside.
func (q Quantity) Counterpart() (Quantity, bool) {
	m, is := q.extra()
	if !is {
		return q, false
	}
	other, has := m.Counterpart()
	return Of(other), has
}

// secondOpinion fills the sheet of one frame, whose two panes would be the same. A differential
// map stands beside its exact counterpart, and any other alone.
func (s Scene) secondOpinion(sheet *Sheet, v View, held Held) {
	pair := panePair{Model: s.pane(s.Exact, v, held), Legend: s.legend(v, held), ModelField: s.Exact.Field(v.Quantity)}
	pair.Model.Title, pair.Model.Note = v.Quantity.Info().Label, "needs no model"
	other, has := v.Quantity.Counterpart()
	if !has {
		v.Mode = Single
		pair.arrange(sheet, v)
		return
	}
	pair.Model.Title = "Differential"
	if share := s.Exact.Source.WithoutLogarithm(); share > extra.ManyWithoutLogarithm {
		pair.Model.Note = fmt.Sprintf("%.0f%% have no logarithm; check the mirror setting", 100*share)
	}
	pair.ExactField, pair.Differences = s.Exact.Field(other), s.differences(v.Quantity, held)
	pair.Exact = Pane{Title: "Lu–Chipman", Note: s.Exact.Title, Layer: pair.ExactField.layer(pair.Legend.Scale)}
	if v.Mode != Single {
		pair.Legend.Label = other.Info().Label
	}
	if pair.arrange(sheet, v); v.Mode == Difference {
		sheet.Legends[0].Label = other.Info().Label + ", differential − Lu–Chipman"
	}
}
