package render

import (
	"quasiview/assets"
	"quasiview/lupchipman"
)

// Quantity is something that a pane can show: one of the maps.
type Quantity uint8

// Of returns the quantity of a map.
func Of(m lupchipman.Map) Quantity { return Quantity(m) }

// Quantities lists every quantity.
func Quantities() []Quantity {
	var all []Quantity
	for _, m := range lupchipman.Maps() {
		all = append(all, Of(m))
	}
	return all
}

// Info describes the quantity.
func (q Quantity) Info() lupchipman.MapInfo { return lupchipman.Map(q).Info() }

// Decomposition is a result with the words that go on its pane.
type Decomposition struct {
	*lupchipman.Result
	Title, Note string
}

// Field returns a quantity's values.
func (d *Decomposition) Field(q Quantity) Field {
	return Field{Values: d.Plane(lupchipman.Map(q)), Valid: d.Valid}
}

// AutoLimits returns limits that suit a quantity's values.
func (d *Decomposition) AutoLimits(q Quantity) Limits {
	info := q.Info()
	whole := Limits{info.Min, info.Max}
	if info.Period == 180 {
		return whole
	}
	limits := d.Field(q).Limits()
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

// Palette is a choice of colour tables.
type Palette uint8

// The palettes.
const (
	Standard Palette = iota
	ColorBlind
	Warm
)

// scale is cyclic only if the limits span a whole period.
func (p Palette) scale(q Quantity, limits Limits) Scale {
	info := q.Info()
	s := Scale{Label: info.Label, Unit: info.Unit, Limits: limits, Period: info.Period, Colors: assets.Ocean}
	switch cyclic := limits.High-limits.Low == info.Period; {
	case cyclic && p == ColorBlind:
		s.Colors = assets.Dusk
	case cyclic:
		s.Colors = assets.Hues
	case info.Min < 0 && limits.Low == -limits.High:
		s.Colors = assets.Diverging
	case p == Warm:
		s.Colors = assets.Heat
	case q == Of(lupchipman.Intensity):
		s.Colors = assets.Sepia
	}
	return s
}
