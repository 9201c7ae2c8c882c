// Package stats summarises maps over valid pixels, with circular statistics for angles.
package stats

import (
	"math"

	"quasiview/internal/measure/metrics"
	"quasiview/lupchipman"
)

// Summary describes some values. For an angle, the mean is the circular mean,
// and the deviation the circular one, √(−2 ln R), scaled to the angle's period.
// Angles that balance one another have no mean.
type Summary struct {
	Count     int            `json:"count"`
	Mean      metrics.Figure `json:"mean"`
	Deviation metrics.Figure `json:"std"`
}

// Accumulator gathers a Summary. Set Period, and Min, for an angle.
type Accumulator struct {
	Period, Min float64

	count int
	first float64 // Sums are taken from it, so that they do not cancel.
	a, b  float64 // the sum and the sum of squares, or of cosines and of sines
}

// Add counts a value, unless it is not finite.
func (s *Accumulator) Add(v float64) {
	if !metrics.Figure(v).Applies() {
		return
	}
	if s.count++; s.count == 1 {
		s.first = v
	}
	if v -= s.first; s.Period == 0 {
		s.a, s.b = s.a+v, s.b+v*v
		return
	}
	sin, cos := math.Sincos(2 * math.Pi * v / s.Period)
	s.a, s.b = s.a+cos, s.b+sin
}

// Summary describes the values so far.
func (s *Accumulator) Summary() Summary {
	if s.count == 0 {
		return Summary{0, metrics.None(), metrics.None()}
	}
	a, b := s.a/float64(s.count), s.b/float64(s.count)
	mean, deviation := s.first+a, math.Sqrt(max(0, b-a*a))
	if s.Period != 0 {
		mean = s.Min + math.Mod(s.first-s.Min+s.Period*(1+turns(a, b)), s.Period)
		deviation = circularDeviation(a*a+b*b, s.Period)
	}
	return Summary{s.count, metrics.Figure(mean), metrics.Figure(deviation)}
}

// balanced is the length of a mean unit vector that counts as none. Rounding
// alone leaves up to 1e-6, but the azimuth of a weak retarder in float32 is
// good to only 0.01°, which leaves 3.5e-4.
const balanced = 1e-3

// turns is the direction of a mean unit vector, from −½ to ½, or NaN if it has none.
func turns(x, y float64) float64 {
	if math.Hypot(x, y) < balanced {
		return math.NaN()
	}
	return math.Atan2(y, x) / (2 * math.Pi)
}

// circularDeviation takes the squared length of the mean unit vector.
func circularDeviation(squaredLength, period float64) float64 {
	if squaredLength >= 1 {
		return 0
	}
	return math.Sqrt(-math.Log(squaredLength+1e-30)) * period / (2 * math.Pi)
}

// Tallied are the maps that summarise a capture.
var Tallied = []lupchipman.Map{lupchipman.Azimuth, lupchipman.LinearRetardance, lupchipman.Depolarization, lupchipman.Diattenuation}

// Tally gathers the summary's statistics over all frames of a capture.
type Tally struct {
	Fibres Fibres
	maps   map[lupchipman.Map]*Accumulator
}

// NewTally returns a tally of no frames.
func NewTally() *Tally {
	t := &Tally{maps: map[lupchipman.Map]*Accumulator{}}
	for _, m := range Tallied {
		t.maps[m] = &Accumulator{Period: m.Info().Period, Min: m.Info().Min}
	}
	return t
}

// Add counts the valid pixels of a frame.
func (t *Tally) Add(r *lupchipman.Result) {
	for m, sums := range t.maps {
		for p, v := range r.Plane(m) {
			if r.Valid[p] {
				sums.Add(float64(v))
			}
		}
	}
	retardance := r.Plane(lupchipman.LinearRetardance)
	for p, azimuth := range r.Plane(lupchipman.Azimuth) {
		if r.Valid[p] {
			t.Fibres.Add(float64(azimuth), float64(retardance[p]))
		}
	}
}

// Summaries returns the statistics by the maps' keys.
func (t *Tally) Summaries() map[string]Summary {
	summaries := map[string]Summary{}
	for m, sums := range t.maps {
		summaries[m.String()] = sums.Summary()
	}
	return summaries
}
