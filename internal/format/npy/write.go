package npy

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"quasiview/internal/format/ndarray"
)

func (e Entry) writeHeader(w io.Writer) error {
	t, fortran := e.Type, map[bool]string{false: "False", true: "True"}[e.Fortran]
	order, size := '<', t.Size
	if t.Kind == ndarray.Text {
		size /= 4
	} else if size == 1 {
		order = '|'
	}
	text := fmt.Sprintf("{'descr': '%c%c%d', 'fortran_order': %s, 'shape': %v, }", order, t.Kind, size, fortran, e.Shape)
	const lead, alignment = 10, 64
	text += strings.Repeat(" ", alignment-1-(lead+len(text))%alignment) + "\n"
	header := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text)))
	_, err := w.Write(append(header, text...))
	return err
}

// Entry is an array to be written.
type Entry struct {
	Name    string
	Type    ndarray.DType
	Shape   ndarray.Shape
	Fortran bool // The first axis varies fastest.
	// Fill writes the elements, little-endian.
	Fill func(io.Writer) error
}

func entryOf[T ndarray.Element](name string, t ndarray.DType, shape ndarray.Shape, values []T) Entry {
	return Entry{Name: name, Type: t, Shape: shape, Fill: func(w io.Writer) error {
		_, err := w.Write(ndarray.Bytes(values))
		return err
	}}
}

// Floats is an entry of float32 values.
func Floats(name string, shape ndarray.Shape, values []float32) Entry {
	return entryOf(name, ndarray.Float32, shape, values)
}

// Doubles is an entry of float64 values.
func Doubles(name string, shape ndarray.Shape, values []float64) Entry {
	return entryOf(name, ndarray.DType{Kind: ndarray.Float, Size: 8}, shape, values)
}

// Bools is an entry of booleans.
func Bools(name string, shape ndarray.Shape, values []bool) Entry {
	return entryOf(name, ndarray.DType{Kind: ndarray.Bool, Size: 1}, shape, values)
}

// String is an entry of one string, which NumPy loads without pickle.
func String(name, text string) Entry {
	runes := []rune(text)
	return entryOf(name, ndarray.DType{Kind: ndarray.Text, Size: 4 * len(runes)}, nil, runes)
}

// Write writes one entry as a .npy file.
func Write(w io.Writer, e Entry) error {
	if err := e.writeHeader(w); err != nil {
		return err
	}
	return e.Fill(w)
}

// WriteArchive writes entries as a .npz file. It neither compresses, which
// gains little on measurements, nor dates them, so equal data gives equal files.
func WriteArchive(w io.Writer, entries ...Entry) error { return WriteLazily(w, slices.Values(entries)) }

// WriteLazily is WriteArchive for entries that depend on the writing of earlier ones.
func WriteLazily(w io.Writer, entries iter.Seq[Entry]) error {
	const firstDOSDate = 1<<5 | 1
	archive := zip.NewWriter(w)
	for e := range entries {
		header := &zip.FileHeader{Name: e.Name + ".npy", Method: zip.Store}
		header.ModifiedDate = firstDOSDate //nolint:staticcheck // Modified would add a second, zoned time.
		member, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if err := Write(member, e); err != nil {
			return err
		}
	}
	return archive.Close()
}
