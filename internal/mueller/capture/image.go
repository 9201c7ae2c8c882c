package capture

import (
	"cmp"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Image is a capture as its file has it.
type Image struct {
	format.Info
	Layout Layout
	// Wavelengths are those of a list of matrices, if the file has them.
	Wavelengths []float64
	// Warnings say what was doubtful about the file.
	Warnings []string
	// Read takes the 16 values as row-major.
	Read func(dst *lupchipman.Frame, index int) error

	kind     ndarray.DType // as the user saved it
	evidence evidence
}

func storedAxes(a ndarray.Array, axes []axis, name string) (*Image, error) {
	frames, err := newArrayFrames(a, axes)
	if err != nil {
		return nil, err
	}
	info := format.Info{Format: name, Key: a.Name, Stored: format.Describe(a), Width: frames.width, Height: frames.height, Frames: frames.count, Stated: a.Scale}
	return &Image{Info: info, kind: cmp.Or(a.Class, a.Type), Read: frames.read}, nil
}

// then adds a step to the reading of each frame.
func (s *Image) then(step func(f *lupchipman.Frame, index int) error) {
	read := s.Read
	s.Read = func(dst *lupchipman.Frame, index int) error {
		if err := read(dst, index); err != nil {
			return err
		}
		return step(dst, index)
	}
}

// Probe reads the first frame in order to look at it, if there is memory for that.
func (s *Image) Probe(dst *lupchipman.Frame) error {
	if need := 16 * s.Width * s.Height; need > cap(dst.Data) {
		if err := memory.Require(4 * int64(need)); err != nil {
			return err
		}
	}
	return s.Read(dst, 0)
}
