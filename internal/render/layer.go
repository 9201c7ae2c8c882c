package render

import (
	"image/color"
	"math"

	"quasiview/internal/measure/metrics"
)

// Layer is what a pane shows. It colours the pixels start+columns[i] of a
// picture, so that only what is visible is ever coloured.
type Layer func(dst []color.RGBA, start int, columns []int)

// Field is a value for each pixel.
type Field struct {
	Values []float32
	Valid  []bool // nil if all are
}

func (f Field) valid(p int) bool { return f.Valid == nil || f.Valid[p] }

// layer shows the field on a scale.
func (f Field) layer(s Scale) Layer {
	l := s.lookup()
	return func(dst []color.RGBA, start int, columns []int) {
		// This is lookup.color, which is too large to be inlined, for a row.
		l, values, pixels := l, f.Values[start:], packed(dst)[:len(columns)]
		colors := (*[len(l.colors)]uint32)(packed(l.colors[:]))
		for i, x := range columns {
			if v := values[x]; v == v && (f.Valid == nil || f.Valid[start+x]) { // NaN equals nothing; math.IsNaN costs a third more.
				pixels[i] = colors[l.level(v)]
			} else {
				dst[i] = invalid
			}
		}
	}
}

// SampleStep visits about ten thousand of n pixels, which is plenty for a
// histogram or a percentile. It is prime to the usual widths.
func SampleStep(n int) int {
	step := n/10000 + 1
	for step > 1 && (step%2 == 0 || step%3 == 0 || step%5 == 0) {
		step++
	}
	return step
}

// sample returns some of the valid values.
func (f Field) sample() []float32 {
	step := SampleStep(len(f.Values))
	values := make([]float32, 0, len(f.Values)/step+1)
	for p := 0; p < len(f.Values); p += step {
		if f.valid(p) && metrics.Figure(f.Values[p]).Applies() {
			values = append(values, f.Values[p])
		}
	}
	return values
}

// limits returns round limits that hold all but the outermost hundredths of the values.
func (f Field) limits() Limits {
	q := metrics.Quantiles(f.sample(), 0.01, 0.99)
	return Limits{float64(q[0]), float64(q[1])}.rounded()
}

// symmetric widens the limits to lie evenly about zero.
func (l Limits) symmetric() Limits {
	reach := max(math.Abs(l.Low), math.Abs(l.High))
	return Limits{-reach, reach}
}

// histogram counts the field's values along a scale.
func (f Field) histogram(s Scale) []int {
	counts, l, step := make([]int, 64), s.lookup(), SampleStep(len(f.Values))
	for p := 0; p < len(f.Values); p += step {
		if v := f.Values[p]; f.valid(p) && !math.IsNaN(float64(v)) {
			counts[l.level(v)/4]++
		}
	}
	return counts
}

// difference is a − b at a pixel, the short way round if there is a period.
func difference(a, b Field, p int, period float32) float32 {
	d := a.Values[p] - b.Values[p]
	if d > period/2 {
		return d - period
	}
	if d < -period/2 {
		return d + period
	}
	return d
}

// differenceLayer shows a − b.
func differenceLayer(a, b Field, period float64, s Scale) Layer {
	l := s.lookup()
	return func(dst []color.RGBA, start int, columns []int) {
		for i, x := range columns {
			p := start + x
			dst[i] = l.color(difference(a, b, p, float32(period)), a.valid(p) && b.valid(p))
		}
	}
}

// sampledDifference is a − b at some of the pixels.
func sampledDifference(a, b Field, period float64) Field {
	var d Field
	for p, step := 0, SampleStep(len(a.Values)); p < len(a.Values); p += step {
		if a.valid(p) && b.valid(p) {
			d.Values = append(d.Values, difference(a, b, p, float32(period)))
		}
	}
	return d
}
