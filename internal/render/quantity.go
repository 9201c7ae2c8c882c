package render

import (
	"sync"

	"quasiview/assets"
	"quasiview/internal/memory"
	"quasiview/internal/stats"
	"quasiview/lupchipman"
)

// Quantity is something that a pane can show: one of the maps, or one made from them.
type Quantity uint8

// The quantities beyond the maps.
const (
	// Spread is the azimuth's local circular deviation, which marks tumour.
	Spread = Quantity(lupchipman.Intensity) + 1 + iota
	// Fibres is the azimuth as hue over the intensity, with sticks.
	Fibres
	quantityCount
)

// Of returns the quantity of a map.
func Of(m lupchipman.Map) Quantity { return Quantity(m) }

// Quantities lists every quantity, in the order of the menus.
func Quantities() []Quantity {
	all := []Quantity{Of(lupchipman.Azimuth), Fibres, Spread}
	for _, m := range lupchipman.Maps()[1:] {
		all = append(all, Of(m))
	}
	return all
}

// Info describes the quantity.
func (q Quantity) Info() lupchipman.MapInfo {
	switch q {
	case Spread:
		return lupchipman.MapInfo{Key: "azimuth_spread", Label: "Azimuth spread", Unit: "°", Max: 180}
	case Fibres:
		info := lupchipman.Azimuth.Info()
		info.Key, info.Label = "fibres", "Fibres"
		return info
	default:
		return lupchipman.Map(q).Info()
	}
}

// Measured is the quantity whose values q shows.
func (q Quantity) Measured() Quantity {
	if q == Fibres {
		return Of(lupchipman.Azimuth)
	}
	return q
}

// Decomposition is a result with the words that go on its pane.
type Decomposition struct {
	*lupchipman.Result
	Title, Note string

	spread     []float32
	spreadOnce sync.Once
}

// Reuse returns an empty decomposition in the memory of d, which may be nil.
func (d *Decomposition) Reuse() *Decomposition {
	if d == nil {
		return &Decomposition{Result: new(lupchipman.Result)}
	}
	return &Decomposition{Result: d.Result, spread: d.spread}
}

// Field returns a quantity's values.
func (d *Decomposition) Field(q Quantity) Field {
	if q != Spread {
		return Field{Values: d.Plane(lupchipman.Map(q.Measured())), Valid: d.Valid}
	}
	d.spreadOnce.Do(func() {
		d.spread = memory.Resized(d.spread, d.Pixels())
		stats.AzimuthSpread(d.spread, d.Plane(lupchipman.Azimuth), d.Valid, d.Width)
	})
	return Field{Values: d.spread, Valid: d.Valid}
}

// AutoLimits returns limits that suit a quantity's values.
func (d *Decomposition) AutoLimits(q Quantity) Limits {
	info := q.Info()
	whole := Limits{info.Min, info.Max}
	if info.Period == 180 {
		return whole
	}
	if q == Spread {
		return Limits{0, 40} // as is usual for brain tissue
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

// Palettes lists every palette.
func Palettes() []Palette { return []Palette{Standard, ColorBlind, Warm} }

// String is the palette's name, which settings store.
func (p Palette) String() string { return [...]string{"Standard", "Colour-blind safe", "Warm"}[p] }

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
	case p == Warm, q == Spread:
		s.Colors = assets.Heat
	case q == Of(lupchipman.Intensity):
		s.Colors = assets.Sepia
	}
	return s
}
