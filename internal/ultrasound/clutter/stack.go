// Package clutter removes tissue from a stack of ultrasound frames, to leave the
// blood. With C the Casorati matrix, a row for each pixel and a column for each
// frame, and V the K leading singular vectors of the Gram matrix CᴴC, the
// result is C − C·V·Vᴴ.
//
// Samples are float32, but every sum is float64: squaring puts blood that is
// 60 dB under the tissue 120 dB under it, which is all that float32 has.
//
// A complex stack is filtered as a real one with twice the columns.
package clutter

import (
	"fmt"
	"math"
	"slices"

	"quasiview/internal/sys/memory"
)

// Stack is frames of (depth, width) samples.
type Stack struct {
	Depth, Width, Frames int
	Complex              bool
	// Data is in C order: a pixel's frames are adjacent, and each real part is
	// followed by its imaginary part, if it has one.
	Data []float32
}

// Pixels is the number of pixels in a frame.
func (s *Stack) Pixels() int { return s.Depth * s.Width }

// Parts is the number of values in a sample.
func (s *Stack) Parts() int {
	if s.Complex {
		return 2
	}
	return 1
}

func (s *Stack) columns() int { return s.Frames * s.Parts() }

// Resize prepares s for being filled, reusing its memory where it can.
func (s *Stack) Resize(depth, width, frames int, isComplex bool) {
	s.Depth, s.Width, s.Frames, s.Complex = depth, width, frames, isComplex
	s.Data = memory.Resized(s.Data, s.Pixels()*s.columns())
}

// Sample returns the parts of a pixel's sample in a frame.
func (s *Stack) Sample(pixel, frame int) []float32 {
	return s.Data[(pixel*s.Frames+frame)*s.Parts():][:s.Parts()]
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// NotFinite is the error for a sample that is NaN or infinite.
type NotFinite struct{ Depth, Across, Frame int }

func (e *NotFinite) Error() string {
	return fmt.Sprintf("the sample at (%d, %d, %d) is not finite; set such samples to zero", e.Depth, e.Across, e.Frame)
}

// CheckFinite returns a NotFinite for the first sample that is not.
func (s *Stack) CheckFinite() error {
	i := slices.IndexFunc(s.Data, func(v float32) bool { return !finite(float64(v)) })
	if i < 0 {
		return nil
	}
	pixel := i / s.columns()
	return &NotFinite{pixel / s.Width, pixel % s.Width, i / s.Parts() % s.Frames}
}

// Block is frames that are filtered together. Its first Overlap frames belong
// to the block before, and are there only to fill it.
type Block struct{ First, Frames, Overlap int }

// Blocks cuts a recording into blocks of one length, at most its own.
func Blocks(frames, length int) []Block {
	var blocks []Block
	for start := 0; start < frames; start += length {
		first := min(start, frames-length)
		blocks = append(blocks, Block{first, length, start - first})
	}
	return blocks
}
