package clutter

import (
	"math"
	"slices"
)

// Power returns each pixel's mean squared magnitude.
func (s *Stack) Power() []float32 {
	power := make([]float32, s.Pixels())
	for p := range power {
		sum := 0.0
		for _, v := range s.Data[p*s.columns():][:s.columns()] {
			sum += float64(v) * float64(v)
		}
		power[p] = float32(sum / float64(s.Frames))
	}
	return power
}

// FramePower returns each pixel's squared magnitude in one frame.
func (s *Stack) FramePower(frame int) []float32 {
	power := make([]float32, s.Pixels())
	for p := range power {
		for _, v := range s.Sample(p, frame) {
			power[p] += v * v
		}
	}
	return power
}

// Decibels returns 10·log₁₀(power/reference), no lower than −200.
func Decibels(power []float32, reference float64) []float32 {
	levels := make([]float32, len(power))
	for i, p := range power {
		levels[i] = float32(10 * math.Log10(max(float64(p)/max(reference, 1e-300), 1e-20)))
	}
	return levels
}

// UnderPeak is Decibels with the picture's own peak as the reference.
func UnderPeak(power []float32) []float32 { return Decibels(power, float64(slices.Max(power))) }

// Contrast is the mean power in the vessels over that outside them, in dB.
func Contrast(power []float32, vessels []bool) float64 {
	sums, counts := map[bool]float64{}, map[bool]float64{}
	for p, inside := range vessels {
		sums[inside] += float64(power[p])
		counts[inside]++
	}
	return 10 * math.Log10(sums[true]/counts[true]/(sums[false]/counts[false]))
}
