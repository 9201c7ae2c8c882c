package render

import (
	"quasiview/assets"
	"quasiview/lupchipman"
)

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
