package matfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf16"

	"quasiview/internal/format/ndarray"
)

// Variable is an array to be written: float32, bool, or text from String.
type Variable struct {
	Name  string
	Type  ndarray.DType
	Shape ndarray.Shape
	// Fill writes the elements, little-endian, with the first axis fastest.
	Fill func(io.Writer) error
}

// String is a variable of text.
func String(name, text string) Variable {
	units := utf16.Encode([]rune(text))
	return Variable{name, ndarray.DType{Kind: ndarray.Text, Size: 2}, ndarray.Shape{1, len(units)}, func(w io.Writer) error {
		_, err := w.Write(ndarray.Bytes(units))
		return err
	}}
}

// Write writes an uncompressed file.
func Write(w io.Writer, variables ...Variable) error {
	if _, err := fmt.Fprintf(w, "%-124s\x00\x01IM", "MATLAB 5.0 MAT-file, written by quasiview"); err != nil {
		return err
	}
	for _, v := range variables {
		if err := v.write(w); err != nil {
			return err
		}
	}
	return nil
}

func words(values ...int) []byte {
	var data []byte
	for _, v := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func padding(length int) []byte { return make([]byte, -length&7) }

func tagged(kind int, data []byte) []byte {
	return slices.Concat(words(kind, len(data)), data, padding(len(data)))
}

func (v Variable) write(w io.Writer) error {
	flags, kind := classSingle, miSingle
	switch v.Type.Kind {
	case ndarray.Bool:
		flags, kind = classUint8|flagLogical, miUint8
	case ndarray.Text:
		flags, kind = classChar, miUTF16
	default:
	}
	length := v.Shape.Len() * v.Type.Size
	if length > math.MaxInt32-1024 {
		return fmt.Errorf("%s is larger than the 2 GB that a MATLAB variable can hold; write .npz, or single frames", v.Name)
	}
	head := slices.Concat(tagged(miUint32, words(flags, 0)), tagged(miInt32, words(v.Shape...)), tagged(miInt8, []byte(v.Name)), words(kind, length))
	if _, err := w.Write(append(words(miMatrix, len(head)+length+len(padding(length))), head...)); err != nil {
		return err
	}
	if err := v.Fill(w); err != nil {
		return err
	}
	_, err := w.Write(padding(length))
	return err
}
