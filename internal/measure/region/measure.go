package region

import (
	"cmp"
	"image"
	"math"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/stats"
	"quasiview/internal/mueller/pipeline"
	"quasiview/lupchipman"
)

// Map is one quantity over a picture.
type Map struct {
	lupchipman.MapInfo
	Picture image.Point
	Values  []float32
	Valid   []bool // nil if all are
}

func (m Map) at(p int) float64 {
	if p < 0 || m.Valid != nil && !m.Valid[p] {
		return math.NaN()
	}
	return float64(m.Values[p])
}

// Measure summarises the valid pixels of a region.
func (r Region) Measure(m Map) stats.Summary {
	sums := stats.Accumulator{Period: m.Period, Min: m.Min}
	for p := range r.Pixels(m.Picture) {
		sums.Add(m.at(p))
	}
	return sums.Summary()
}

// Values returns those of a region's valid pixels, and counts all of its pixels.
func (r Region) Values(m Map) (values []float64, pixels int) {
	for p := range r.Pixels(m.Picture) {
		if v := m.at(p); metrics.Figure(v).Applies() {
			values = append(values, v)
		}
		pixels++
	}
	return values, pixels
}

// Alignment says how the fibres of a region's valid pixels lie.
func (r Region) Alignment(azimuth, linearRetardance Map) stats.Alignment {
	var fibres stats.Fibres
	for p := range r.Pixels(azimuth.Picture) {
		fibres.Add(azimuth.at(p), linearRetardance.at(p))
	}
	return fibres.Alignment()
}

// Rose counts a region's valid azimuths in steps of 10°.
func (r Region) Rose(azimuth Map) []int {
	counts := make([]int, 18)
	for p := range r.Pixels(azimuth.Picture) {
		if v := azimuth.at(p); v >= 0 {
			counts[int(v/10)%len(counts)]++
		}
	}
	return counts
}

// Profile returns the values along a line, a pixel apart, with NaN for none.
func (r Region) Profile(m Map) []float64 {
	var values []float64
	for _, p := range r.path(m.Picture) {
		values = append(values, m.at(p))
	}
	return values
}

// ProfileStep is the distance in mm between a profile's values. It is zero if
// that is unknown, or changes along the line.
func (r Region) ProfileStep(scale pipeline.Scale) float64 {
	if aspectOf(scale) != 1 && len(r.Rings[0]) > 2 || r.length(1) == 0 {
		return 0
	}
	return scale.PixelSize * r.length(aspectOf(scale)) / r.length(1)
}

func aspectOf(scale pipeline.Scale) float64 { return cmp.Or(scale.Aspect, 1) }

// length is that of the outline, in widths of a pixel.
func (r Region) length(aspect float64) (length float64) {
	for a, b := range r.Edges() {
		length += math.Hypot(b.X-a.X, aspect*(b.Y-a.Y))
	}
	return length
}
