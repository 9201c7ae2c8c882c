package export

import (
	"io"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/tiff"
)

// writeTIFF makes each plane a labelled channel; the mask is 0 and 1.
func (s *Stack) writeTIFF(w io.Writer, n notes) error {
	stack := tiff.Stack{Width: s.width, Height: s.height, Frames: s.frames, Info: n.meta, PixelSize: n.read.PixelSize, Fill: s.writePlanes}
	for _, v := range s.variables {
		stack.Labels = append(stack.Labels, v.labels()...)
	}
	return stack.Write(w)
}

func (s *Stack) writePlanes(w io.Writer) error {
	mask := make([]float32, s.width*s.height)
	for frame := range s.frames {
		for i, v := range s.variables {
			planes, err := s.planes(i, frame)
			if err != nil {
				return err
			}
			if v.kind.Kind == ndarray.Bool {
				for p, valid := range planes {
					mask[p] = float32(valid)
				}
				planes = ndarray.Bytes(mask)
			}
			if _, err := w.Write(planes); err != nil {
				return err
			}
		}
	}
	return nil
}
