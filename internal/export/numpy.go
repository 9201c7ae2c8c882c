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
	if len(n.wavelengths) > 0 {
		entries = append(entries, npy.Doubles(wavelengthsKey, ndarray.Shape{len(n.wavelengths)}, n.wavelengths))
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
		Fill: s.eachFrame(i, func(w io.Writer, planes []byte) error { return interleave(w, planes, v.pixel.Len()) }),
	}
}

// interleave writes count planes of 32-bit values pixel by pixel.
func interleave(w io.Writer, planes []byte, count int) error {
	if count == 1 {
		_, err := w.Write(planes)
		return err
	}
	const chunk = 1024
	pixels, buffer := len(planes)/4/count, make([]byte, 4*count*chunk)
	for start := 0; start < pixels; start += chunk {
		n := min(chunk, pixels-start)
		for e := range count {
			from := planes[4*(e*pixels+start):]
			for p := range n {
				*(*[4]byte)(buffer[4*(p*count+e):]) = [4]byte(from[4*p:])
			}
		}
		if _, err := w.Write(buffer[:4*count*n]); err != nil {
			return err
		}
	}
	return nil
}

// WriteFrame writes the elements of a frame in the order of an (H, W, 4, 4) array.
func WriteFrame(w io.Writer, f *lupchipman.Frame) error {
	return interleave(w, ndarray.Bytes(f.Data), 16)
}
