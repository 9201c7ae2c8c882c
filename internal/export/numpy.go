package export

import (
	"io"
	"slices"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/lupchipman"
)

const wavelengthsKey = "wavelengths"

func (s *Stack) writeNPZ(w io.Writer, n notes) error {
	var entries []npy.Entry
	for i := range s.variables {
		entries = append(entries, s.entry(i))
	}
	return npy.WriteArchive(w, append(entries, n.entries()...)...)
}

func (n notes) entries() (entries []npy.Entry) {
	if len(n.read.Wavelengths) > 0 {
		entries = append(entries, npy.Doubles(wavelengthsKey, ndarray.Shape{len(n.read.Wavelengths)}, n.read.Wavelengths))
	}
	return append(entries, npy.String("meta", n.meta))
}

// entry is variable i as an array, with frames first.
func (s *Stack) entry(i int) npy.Entry {
	v, shape := s.variables[i], ndarray.Shape{s.height, s.width}
	if s.sequence {
		shape = slices.Insert(shape, 0, s.frames)
	}
	return npy.Entry{
		Name: v.name, Type: v.kind, Shape: slices.Concat(shape, v.pixel),
		Fill: s.eachFrame(i, func(w io.Writer, planes []byte) error { return ndarray.Interleave(w, planes, v.pixel.Len()) }),
	}
}

// WriteFrame writes the elements of a frame in the order of an (H, W, 4, 4) array.
func WriteFrame(w io.Writer, f *lupchipman.Frame) error {
	return ndarray.Interleave(w, ndarray.Bytes(f.Data), 16)
}
