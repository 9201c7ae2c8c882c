package lupchipman

import "quasiview/internal/sys/memory"

// Frame is an image of Mueller matrices, which need not be normalised.
type Frame struct {
	Width, Height int
	// Data holds 16 planes of Width×Height values, M11, M12, … M44, so that a
	// SIMD lane or a shader invocation is a pixel.
	Data []float32
	// Saturated marks pixels whose measurement was clipped. They are never
	// valid. It is empty if nothing is known to be clipped.
	Saturated []bool
}

// NewFrame returns a frame of zeros.
func NewFrame(width, height int) *Frame {
	f := new(Frame)
	f.Resize(width, height)
	return f
}

// Resize prepares f for being filled, reusing its memory where it can.
func (f *Frame) Resize(width, height int) {
	f.Width, f.Height = width, height
	f.Data, f.Saturated = memory.Resized(f.Data, 16*width*height), f.Saturated[:0]
}

// Pixels is the number of pixels.
func (f *Frame) Pixels() int { return f.Width * f.Height }

// Plane returns one element of every pixel's matrix.
func (f *Frame) Plane(row, col int) []float32 { return f.Data[(4*row+col)*f.Pixels():][:f.Pixels()] }

// At returns the matrix of pixel y*Width + x.
func (f *Frame) At(pixel int) Matrix {
	var m Matrix
	for e := range 16 {
		m[e/4][e%4] = float64(f.Data[e*f.Pixels()+pixel])
	}
	return m
}

// Set stores the matrix of pixel y*Width + x.
func (f *Frame) Set(pixel int, m Matrix) {
	for e := range 16 {
		f.Data[e*f.Pixels()+pixel] = float32(m[e/4][e%4])
	}
}
