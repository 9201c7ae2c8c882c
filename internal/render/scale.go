package render

import (
	"image/color"
	"math"
	"strconv"
	"strings"

	"quasiview/assets"
)

// Limits are the values at the ends of a colour scale.
type Limits struct{ Low, High float64 }

// Scale maps values to colours.
type Scale struct {
	Label, Unit string
	Limits
	Colors *assets.Table
	// Period is that of an angle, which is wrapped around the limits' middle.
	Period float64
	// phase says that the values are retardances, which a wavelength turns into lengths.
	phase bool
}

// lookup is a Scale made ready for the inner loops.
type lookup struct {
	colors            *assets.Table
	low, gain         float32
	from, until, turn float32 // values outside [from, until) wrap by turn
}

func (s Scale) lookup() lookup {
	middle := (s.Low + s.High) / 2
	return lookup{
		colors: s.Colors, low: float32(s.Low), gain: float32(float64(len(s.Colors)) / (s.High - s.Low)),
		from: float32(middle - s.Period/2), until: float32(middle + s.Period/2), turn: float32(s.Period),
	}
}

// level is the index of a value's colour.
func (l *lookup) level(v float32) uint8 {
	if l.turn != 0 {
		if v < l.from {
			v += l.turn
		} else if v >= l.until {
			v -= l.turn
		}
	}
	t := (v - l.low) * l.gain
	if t >= 255 {
		return 255
	}
	if t > 0 {
		return uint8(t)
	}
	return 0
}

func (l *lookup) color(v float32, valid bool) color.RGBA {
	if !valid || math.IsNaN(float64(v)) {
		return invalid
	}
	return l.colors[l.level(v)]
}

// tickStep is a round distance that cuts span into at most count parts.
func tickStep(span float64, count int, angle bool) float64 {
	least := span / float64(max(count, 1)) * (1 - 1e-9)
	if angle && least > 10 {
		for _, step := range []float64{15, 30, 45, 90, 180} {
			if step >= least {
				return step
			}
		}
	}
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= least {
			return factor * decade
		}
	}
	return 10 * decade
}

// ticks returns at most count+1 round values within the limits.
func (l Limits) ticks(count int, angle bool) []float64 {
	step := tickStep(l.High-l.Low, count, angle)
	var ticks []float64
	for i := math.Ceil(l.Low/step - 1e-9); i*step <= l.High+step*1e-9 && len(ticks) <= count; i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

// rounded widens the limits to round numbers that differ.
func (l Limits) rounded() Limits {
	span := max(l.High-l.Low, 1e-3*math.Abs(l.High))
	if !(span > 1e-30 && span < 1e38) {
		return Limits{0, 1}
	}
	step := tickStep(span, 10, false)
	low := step * math.Floor(l.Low/step+1e-6)
	return Limits{low, max(step*math.Ceil(l.High/step-1e-6), low+step)}
}

// number writes a value briefly, with a real minus sign, and its unit.
func number(v float64, unit string) string {
	if v == 0 {
		v = 0 // not −0
	}
	if unit != "" && unit != "°" {
		unit = " " + unit
	}
	return strings.Replace(strconv.FormatFloat(v, 'g', 6, 64), "-", "−", 1) + unit
}
