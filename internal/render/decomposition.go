package render

import (
	"quasiview/internal/mueller/extra"
	"quasiview/lupchipman"
)

// Decomposition is a result with its frame, and the words that go on its pane.
type Decomposition struct {
	*lupchipman.Result
	Source      *extra.Source
	Title, Note string

	extras extra.Cache
}

// Reuse readies d, which may be nil, for a decomposition of source. It keeps its memory.
func (d *Decomposition) Reuse(source *extra.Source) *Decomposition {
	if d == nil {
		d = &Decomposition{Result: new(lupchipman.Result)}
	}
	d.Source, d.Title, d.Note = source, "", ""
	d.extras.Forget()
	return d
}

// Field returns a quantity's values.
func (d *Decomposition) Field(q Quantity) Field {
	if m, is := q.extra(); is {
		return Field{Values: d.extras.Plane(m, d.Source, d.Result), Valid: d.Valid}
	}
	return Field{Values: d.Plane(lupchipman.Map(q.Measured())), Valid: d.Valid}
}

// autoLimits returns limits that suit a quantity's values.
func (d *Decomposition) autoLimits(q Quantity) Limits {
	info := q.Info()
	whole := Limits{info.Min, info.Max}
	if info.Period == 180 {
		return whole
	}
	if m, is := q.extra(); is && m.Usual() != 0 {
		return Limits{0, m.Usual()}
	}
	limits := d.Field(q).limits()
	if info.Min < 0 {
		if limits = limits.symmetric(); limits.High > info.Max/2 {
			return whole
		}
	}
	if limits.Low < info.Max && limits.High > info.Min {
		limits = Limits{max(limits.Low, info.Min), min(limits.High, info.Max)}
	}
	return limits
}
