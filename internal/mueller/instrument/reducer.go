package instrument

import (
	"cmp"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Reducer turns one capture's intensities into matrices.
type Reducer struct {
	Calibration
	// OrderUnsaid says that nothing tells the order of a calibration's 16 values.
	OrderUnsaid bool
	// Clipped is the level at which the values turned out to pile up, if they did.
	Clipped  float64
	Warnings []string
	// Intensities is a look at the first 16 of a table's images.
	Intensities capture.Look

	cache     *Cache
	transform cpu.Transform // for 16 intensities
	states    *leastSquares // or for a table's
	given     bool          // the saturation level, by the user
}

// SetLevel takes the user's saturation level, or else the camera's.
func (r *Reducer) SetLevel(given, camera float64) {
	r.Saturation, r.given = cmp.Or(given, camera), given != 0
}

// Apply reduces 16 intensities in place, and marks its saturated pixels.
func (r *Reducer) Apply(f *lupchipman.Frame) {
	set, _ := isa.Choose() // Opening an engine reports a bad choice.
	r.cache.peaks = memory.Resized(r.cache.peaks, f.Pixels())
	r.transform.Peaks = r.cache.peaks
	r.transform.Apply(set, f)
	r.markSaturated(f, r.cache.peaks)
}

// markSaturated takes the greatest intensity of each pixel.
func (r *Reducer) markSaturated(f *lupchipman.Frame, peaks []float32) {
	if !r.given {
		if level := clippingLevel(peaks); level != 0 && (r.Saturation == 0 || level < r.Saturation) {
			r.Clipped, r.Saturation = level, level
		}
	}
	if r.Saturation == 0 {
		return
	}
	if len(f.Saturated) == 0 {
		f.Saturated = memory.Resized(f.Saturated, len(peaks))
		clear(f.Saturated)
	}
	for p, peak := range peaks {
		if peak >= float32(r.Saturation) {
			f.Saturated[p] = true
		}
	}
}

// clippingLevel is the greatest value, if that is the top of a camera's range and
// more pixels have it than chance would give. Otherwise it is zero.
func clippingLevel(peaks []float32) float64 {
	top := float32(0)
	for _, peak := range peaks {
		if peak > top {
			top = peak
		}
	}
	// 8 to 16 bits, and 10, 12 or 14 moved to the top of 16.
	step := map[float32]float32{255: 1, 1023: 1, 4095: 1, 16383: 1, 65535: 1, 65472: 64, 65520: 16, 65532: 4}[top]
	if step == 0 {
		return 0
	}
	at, below := 0, 0
	for _, peak := range peaks {
		if peak == top {
			at++
		} else if peak >= top-4*step {
			below++
		}
	}
	if at < 2 || at <= below/2 {
		return 0
	}
	return float64(top)
}
