package stats

import (
	"math"

	"quasiview/internal/measure/metrics"
)

// Alignment says how fibres lie. Each pixel counts by its linear retardance, so
// that bare glass, whose azimuth is noise, counts for little.
type Alignment struct {
	// Azimuth is the weighted circular mean, or None if the directions balance.
	Azimuth metrics.Figure `json:"azimuth"`
	// Coherence is |Σ δ·exp(2iθ)| / Σ δ: 1 for parallel fibres, 0 for balanced ones.
	Coherence metrics.Figure `json:"coherence"`
}

// Fibres gathers an Alignment.
type Fibres struct{ x, y, weight, strongest float64 }

// Add counts a pixel, unless a value is not finite. Both are in degrees.
func (f *Fibres) Add(azimuth, linearRetardance float64) {
	if !metrics.Figure(azimuth + linearRetardance).Applies() {
		return
	}
	sin, cos := math.Sincos(azimuth * math.Pi / 90)
	f.x, f.y = f.x+linearRetardance*cos, f.y+linearRetardance*sin
	f.weight, f.strongest = f.weight+linearRetardance, max(f.strongest, linearRetardance)
}

// Alignment describes the pixels so far. Without any retardance, neither figure applies.
func (f *Fibres) Alignment() Alignment {
	const rounding = 1e-3 // degrees of retardance that float32 may make of none
	if f.strongest < rounding {
		return Alignment{metrics.None(), metrics.None()}
	}
	x, y := f.x/f.weight, f.y/f.weight
	return Alignment{metrics.Figure(math.Mod(180*(1+turns(x, y)), 180)), metrics.Figure(min(1, math.Hypot(x, y)))}
}
