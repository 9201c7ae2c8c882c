package export

import (
	"fmt"
	"io"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/tiff"
)

// writeTIFF makes each plane a labelled channel; the mask is 0 and 1.
func (s *Stack) writeTIFF(w io.Writer, meta Meta) error {
	stack := tiff.Stack{Width: s.width, Height: s.height, Frames: s.frames, Info: jsonText(meta), Fill: s.writePlanes}
	for _, v := range s.variables {
		for i := range v.pixel.Len() {
			suffix := [...]string{"", fmt.Sprint(i + 1), fmt.Sprintf("%d%d", i/3+1, i%3+1)}[len(v.pixel)]
			stack.Labels = append(stack.Labels, v.name+suffix)
		}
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
