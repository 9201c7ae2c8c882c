package prepare

import (
	"slices"

	"quasiview/internal/mueller/noise"
	"quasiview/lupchipman"
)

// Frame is matrices with what the stages have found out about them.
type Frame struct {
	lupchipman.Frame
	Noise noise.Model
	// Correction is how far each matrix was from the nearest physical one, over its
	// Frobenius norm, or NaN if it was not measured. It is empty if that stage is off.
	Correction []float32

	reasons []uint8 // a Reason for each pixel of Saturated; empty while only the camera has marked any

	first, unwanted bool // for the stages that remember
}

// Reset forgets what was known of the frame's last matrices, and keeps the memory.
func (f *Frame) Reset() {
	f.Noise.Reset()
	f.Correction, f.reasons = f.Correction[:0], f.reasons[:0]
}

// Clone returns a frame that shares no memory with f.
func (f Frame) Clone() Frame {
	f.Data, f.Saturated, f.Noise.Left = slices.Clone(f.Data), slices.Clone(f.Saturated), slices.Clone(f.Noise.Left)
	f.Correction, f.reasons = slices.Clone(f.Correction), slices.Clone(f.reasons)
	return f
}
