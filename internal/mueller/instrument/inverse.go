package instrument

import (
	"errors"
	"math"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// invert inverts every matrix of the file at path, in place.
func invert(path string, frame *lupchipman.Frame) error {
	parallel.Ranges(frame.Pixels(), 4096, func(start, end int) {
		for p := start; p < end; p++ {
			frame.Set(p, inverse(frame.At(p)))
		}
	})
	if !slices.ContainsFunc(frame.Plane(0, 0), func(v float32) bool { return !math.IsNaN(float64(v)) }) {
		return format.Named(path, errors.New("the calibration matrix cannot be inverted; calibrate the instrument again"))
	}
	return nil
}
