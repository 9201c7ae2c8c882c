package export

import (
	"io"
	"slices"

	"quasiview/internal/format/matfile"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/linalg/gemm"
)

// writeMAT has the keys and shapes of the .npz, but frames last, as is MATLAB's custom.
func (s *Stack) writeMAT(w io.Writer, n notes) error {
	var variables []matfile.Variable
	for i, v := range s.variables {
		shape := slices.Concat(ndarray.Shape{s.height, s.width}, v.pixel)
		if s.sequence {
			shape = append(shape, s.frames)
		}
		fill := s.eachFrame(i, func(w io.Writer, planes []byte) error { return s.writeByColumns(w, planes, v) })
		variables = append(variables, matfile.Variable{Name: v.name, Type: v.kind, Shape: shape, Fill: fill})
	}
	if len(n.read.Wavelengths) > 0 {
		row := make([]float32, len(n.read.Wavelengths))
		gemm.Narrow(row, n.read.Wavelengths)
		e := npy.Floats(wavelengthsKey, ndarray.Shape{1, len(row)}, row)
		variables = append(variables, matfile.Variable{Name: e.Name, Type: e.Type, Shape: e.Shape, Fill: e.Fill})
	}
	return matfile.Write(w, append(variables, matfile.String("meta", n.meta))...)
}

func (s *Stack) writeByColumns(w io.Writer, planes []byte, v variable) error {
	size := v.kind.Size
	column := make([]byte, s.height*size)
	for i := range v.pixel.Len() {
		if len(v.pixel) == 2 {
			side := v.pixel[0]
			i = i%side*side + i/side
		}
		plane := planes[i*s.width*s.height*size:]
		for x := range s.width {
			for y := range s.height {
				copy(column[y*size:][:size], plane[(y*s.width+x)*size:])
			}
			if _, err := w.Write(column); err != nil {
				return err
			}
		}
	}
	return nil
}
