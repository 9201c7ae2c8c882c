package render

import (
	"image/color"
	"unsafe"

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
	s.phase = q == Of(lupchipman.LinearRetardance) || q == Of(lupchipman.CircularRetardance) || q == Of(lupchipman.Retardance)
	switch cyclic := limits.High-limits.Low == info.Period; {
	case cyclic && p == ColorBlind:
		s.Colors = assets.Dusk
	case cyclic:
		s.Colors = assets.Hues
	case info.Min < 0 && limits.Low == -limits.High:
		s.Colors = assets.Diverging
	case p == Warm, q == Spread, q == Uncertainty:
		s.Colors = assets.Heat
	case q == Of(lupchipman.Intensity):
		s.Colors = assets.Sepia
	}
	return s
}

// packed sees colours as words, with red in the low byte. The compiler moves a
// color.RGBA a byte at a time.
func packed(colors []color.RGBA) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(colors))), len(colors))
}

func pack(c color.RGBA) uint32 {
	return uint32(c.R) | uint32(c.G)<<8 | uint32(c.B)<<16 | uint32(c.A)<<24
}

// blend moves share/256 of the way from a to b, and is opaque.
func blend(a, b color.RGBA, share int) color.RGBA {
	c := blendPacked(pack(a), pack(b), uint32(share))
	return color.RGBA{R: uint8(c), G: uint8(c >> 8), B: uint8(c >> 16), A: 255}
}

// blendPacked mixes opacity too, two channels to a multiplication.
func blendPacked(a, b, share uint32) uint32 {
	const even = 0xff00ff
	return (a&even*(256-share)+b&even*share)>>8&even | (a>>8&even*(256-share)+b>>8&even*share)&^even
}
