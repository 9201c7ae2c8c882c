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
}

// Reset forgets what was known of the frame's last matrices, and keeps the memory.
func (f *Frame) Reset() { f.Noise = noise.Model{Left: f.Noise.Left[:0]} }

// Clone returns a frame that shares no memory with f.
func (f Frame) Clone() Frame {
	f.Data, f.Saturated, f.Noise.Left = slices.Clone(f.Data), slices.Clone(f.Saturated), slices.Clone(f.Noise.Left)
	return f
}
