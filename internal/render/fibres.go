package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/assets"
	"quasiview/lupchipman"
)

// The least distance between sticks on the screen, at scale 1.
const stickSpacing, distantStickSpacing = 15, 28

// leastAgreement is above what pure noise reaches in all but a rare cell.
const leastAgreement = 0.3

// fibres draws the azimuth where it has been measured well enough to mean anything.
type fibres struct {
	azimuth, uncertainty, intensity []float32
	valid                           []bool
	hue, brightness                 lookup
	gain                            float32                     // 512 over the fading uncertainty
	tints                           [len(assets.Table{})]uint64 // each hue less pale
}

// With red, blue and green 16 bits apart, one multiplication scales a colour.
const lowBytes, pale = 0xff_00ff_00ff, 0xd2_00d2_00d2

func newFibres(d *Decomposition, hue Scale, intensity Limits, fade float64) *fibres {
	f := &fibres{
		azimuth: d.Plane(lupchipman.Azimuth), uncertainty: d.Field(Uncertainty).Values, intensity: d.Plane(lupchipman.Intensity),
		valid: d.Valid, hue: hue.lookup(), gain: float32(512 / max(fade, 1e-9)),
		brightness: Scale{Limits: Limits{min(0, intensity.Low), intensity.High}, Colors: hue.Colors}.lookup(),
	}
	for i, c := range hue.Colors {
		f.tints[i] = uint64(c.R) + uint64(c.B)<<16 + uint64(c.G)<<32 - pale
	}
	return f
}

// strength is 256 up to half the fading uncertainty, and 0 from all of it. It has
// no branch, since noise would make that unpredictable. NaN gives 0, as does a
// model without an azimuth.
func (f *fibres) strength(p int) int {
	return min(max(int(512-f.uncertainty[p]*f.gain+0*f.azimuth[p]), 0), 256)
}

// layer is darker than the scale, so that the sticks stand out from it. Its loops
// are short, which keeps their values in registers.
func (f *fibres) layer(dst []color.RGBA, start int, columns []int) {
	pixels := packed(dst)[:len(columns)]
	for i, x := range columns {
		pixels[i] = uint32(f.strength(start + x))
	}
	hue, azimuth := f.hue, f.azimuth[start:]
	for i, x := range columns {
		pixels[i] |= uint32(hue.level(azimuth[x])) << 16
	}
	low, gain, intensity, valid, tints := f.brightness.low, f.brightness.gain, f.intensity[start:], f.valid[start:], &f.tints
	for i, x := range columns {
		level := uint64(min(max(int64((intensity[x]-low)*gain), 0), 255))
		if pixel := pixels[i]; valid[x] {
			tint := (pale<<8 + tints[uint8(pixel>>16)]*uint64(uint16(pixel))) >> 8 & lowBytes
			shaded := tint * (16 + level*11/16) >> 8 & lowBytes
			pixels[i] = uint32(shaded|shaded>>24) | 0xff000000
		} else {
			dst[i] = invalid
		}
	}
}

// sticks draws one for each cell of a grid on the picture. A stick is shorter
// where the directions within its cell disagree.
func (f *fibres) sticks(d drawing, at Placement) {
	spacing, width, reach, across := d.px(stickSpacing), d.px(2), 0.42, 3
	if d.Distant { // Noise must not pass for a bold stick, so each rests on more samples.
		spacing, width, reach, across = d.px(distantStickSpacing), d.px(4.5), 0.36, 9
	}
	cell := int(math.Ceil(float64(spacing) / at.Zoom))
	visible := at.covered()
	if visible.Empty() {
		return
	}
	first, last := at.pixel(visible.Min).Div(cell).Mul(cell), at.pixel(visible.Max)
	for y := first.Y; y <= last.Y; y += cell {
		for x := first.X; x <= last.X; x += cell {
			area := image.Rect(x, y, x+cell, y+cell).Intersect(image.Rectangle{Max: at.Picture})
			if 2*area.Dx() < cell || 2*area.Dy() < cell { // A sliver at the edge has too few samples to tell noise.
				continue
			}
			if azimuth, agreement := f.mean(area, at.Picture.X, across); agreement > leastAgreement {
				center, half := at.ToScreen(middle(area)), r2.Scale(reach*agreement*float64(cell)*at.Zoom, direction(azimuth))
				from, to, ink := r2.Sub(center, half), r2.Add(center, half), f.hue.color(float32(azimuth), true)
				if d.Distant { // Pale within black stands out from any hue and brightness.
					ink = blend(ink, white, 150)
					d.line(from, to, pen{float64(width + d.px(4)), black, visible})
				}
				d.line(from, to, pen{float64(width), ink, visible})
			}
		}
	}
}

// mean samples an area at up to across×across pixels.
func (f *fibres) mean(area image.Rectangle, width, across int) (azimuth, agreement float64) {
	var sum r2.Vec
	step, samples := (max(area.Dx(), area.Dy())+across-1)/across, 0.0
	for y := area.Min.Y + min(step/2, area.Dy()-1); y < area.Max.Y; y += step {
		for x := area.Min.X + min(step/2, area.Dx()-1); x < area.Max.X; x += step {
			samples++
			if p := y*width + x; f.valid[p] && f.strength(p) > 0 {
				sin, cos := math.Sincos(float64(f.azimuth[p]) * math.Pi / 90)
				sum = r2.Add(sum, r2.Scale(float64(f.strength(p))/256, r2.Vec{X: cos, Y: sin}))
			}
		}
	}
	return math.Mod(math.Atan2(sum.Y, sum.X)*90/math.Pi+180, 180), r2.Norm(sum) / samples
}
