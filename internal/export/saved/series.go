package saved

import (
	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
)

// series is one map's planes, frame after frame, among those of an array.
type series struct {
	ndarray.Array
	width, height, frames int // zero if the shape is not that of a map
	first, step           int // in planes
}

// seriesOf finds a file's maps, by their names.
func seriesOf(arrays []ndarray.Array, kind format.Kind) map[string]series {
	all := map[string]series{}
	for _, a := range arrays {
		if a.Type.Kind == ndarray.Bool {
			a.Type.Kind = ndarray.Uint
		}
		s, axes := series{Array: a, step: 1}, len(a.Shape)
		switch {
		case kind == format.TIFF:
			if axes < 3 || axes > 4 || a.Shape[axes-3] != len(a.Labels) {
				continue
			}
			s.height, s.width, s.frames, s.step = a.Shape[axes-2], a.Shape[axes-1], a.Shape[:axes-3].Len(), len(a.Labels)
			for s.first = range a.Labels {
				all[a.Labels[s.first]] = s
			}
			continue
		case axes == 2, axes == 3 && a.Fortran && kind != format.NPZ:
			s.height, s.width, s.frames = a.Shape[0], a.Shape[1], a.Shape[2:].Len()
		case axes == 3 && !a.Fortran:
			s.frames, s.height, s.width = a.Shape[0], a.Shape[1], a.Shape[2]
		}
		all[a.Name] = s
	}
	return all
}

// read returns a frame's plane, row by row.
func (s series) read(frame int) ([]float32, error) {
	stored := make([]float32, s.width*s.height)
	r, err := s.Open(int64(s.first+frame*s.step) * int64(len(stored)*s.Type.Size))
	if err != nil {
		return nil, err
	}
	if err := ndarray.ReadReals(stored, r, s.Type); err != nil || !s.Fortran {
		return stored, err
	}
	rows := make([]float32, len(stored))
	for i, v := range stored {
		rows[i%s.height*s.width+i/s.height] = v
	}
	return rows, nil
}
