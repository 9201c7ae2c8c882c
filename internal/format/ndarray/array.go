// Package ndarray describes an array in a file without reading it, so that
// every file format can be checked against the limits and read in one way.
package ndarray

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// ErrTruncated means that a file holds less than its header promises.
var ErrTruncated = errors.New("the file is truncated; copy or save it again")

// Shape is the length of each axis.
type Shape []int

// Len is the number of elements, or math.MaxInt where that would overflow.
func (s Shape) Len() int {
	n := 1
	for _, length := range s {
		switch {
		case length == 0:
			return 0
		case n > math.MaxInt/length:
			n = math.MaxInt
		default:
			n *= length
		}
	}
	return n
}

// String gives the shape as Python writes it.
func (s Shape) String() string {
	lengths := make([]string, len(s))
	for i, length := range s {
		lengths[i] = strconv.Itoa(length)
	}
	if len(s) == 1 {
		lengths[0] += ","
	}
	return "(" + strings.Join(lengths, ", ") + ")"
}

// Scale is what a file says of a pixel's size in mm, and of the light in nm. Either may be zero.
type Scale struct{ PixelSize, Wavelength float64 }

// Array is an array that can be read on demand.
type Array struct {
	Name    string // empty where the file has one array and no names
	Shape   Shape
	Type    DType
	Fortran bool // the first axis varies fastest in the file
	// Open returns the elements in the file's order, from a byte offset on.
	// Readers that it returned earlier must no longer be used, unless they are
	// io.ReaderAts.
	Open func(offset int64) (io.Reader, error)
	// Room is the most bytes of elements that the file's real size allows.
	Room int64
	// Class is the type that the values have for the user, where the file stores
	// them in a narrower Type. It is zero otherwise.
	Class DType
	// Labels name the pages of a stack, if the file does.
	Labels []string
	Scale  Scale
	// Imaginary is set where a complex array is stored as two real ones.
	Imaginary *Array
	// Unreadable is set where the file stores the array in a way that cannot be
	// read. CheckSize and Open return it.
	Unreadable error
}

// Interleaved is a reader from Open that may have a quick way to one index of
// the fastest axis.
type Interleaved interface {
	// Strand reads the elements index, index+count, index+2*count and so on.
	Strand(count, index int) (r io.Reader, ok bool)
}

// Bytes is the size of all elements, or math.MaxInt where that would overflow.
func (a Array) Bytes() int64 { return int64(Shape{a.Shape.Len(), a.Type.Size}.Len()) }

// CheckSize refuses an array that the file cannot hold. Call it before
// allocating anything for the elements.
func (a Array) CheckSize() error {
	if a.Unreadable != nil {
		return a.Unreadable
	}
	if a.Bytes() > a.Room {
		return fmt.Errorf("%v %v needs %d bytes, but there is room for only %d: %w",
			a.Type, a.Shape, a.Bytes(), a.Room, ErrTruncated)
	}
	return nil
}

// ReadFull is io.ReadFull that calls an early end by its name.
func ReadFull(r io.Reader, dst []byte) error {
	_, err := io.ReadFull(r, dst)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrTruncated
	}
	return err
}

// ReadReals fills dst with the next real numbers of type t from r.
func ReadReals[T float32 | float64](dst []T, r io.Reader, t DType) error {
	if t.Kind == Float && !t.BigEndian && len(Bytes(dst)) == len(dst)*t.Size {
		return ReadFull(r, Bytes(dst))
	}
	const chunk = 1 << 13
	raw := make([]byte, min(len(dst), chunk)*t.Size)
	for len(dst) > 0 {
		n := min(len(dst), chunk)
		if err := ReadFull(r, raw[:n*t.Size]); err != nil {
			return err
		}
		decode(dst[:n], raw, t)
		dst = dst[n:]
	}
	return nil
}

// Values reads a whole real array, in C order.
func Values[T float32 | float64](a Array) ([]T, error) {
	if !a.Type.IsReal() {
		return nil, fmt.Errorf("%s holds %v, not real numbers", a.Name, a.Type)
	}
	if err := a.CheckSize(); err != nil {
		return nil, err
	}
	r, err := a.Open(0)
	if err != nil {
		return nil, err
	}
	values := make([]T, a.Shape.Len())
	if err := ReadReals(values, r, a.Type); err != nil {
		return nil, err
	}
	if a.Fortran {
		return toCOrder(values, a.Shape), nil
	}
	return values, nil
}

func toCOrder[T float32 | float64](values []T, shape Shape) []T {
	ordered := make([]T, len(values))
	for from, v := range values {
		to := 0
		for _, length := range shape {
			to, from = to*length+from%length, from/length
		}
		ordered[to] = v
	}
	return ordered
}

// InMemory returns the array, in C order, whose elements are data.
func InMemory(t DType, shape Shape, data []byte) Array {
	size := int64(len(data))
	return Array{Type: t, Shape: shape, Room: size, Open: Section(bytes.NewReader(data), 0, size)}
}

// Section opens the size bytes of r that begin at start.
func Section(r io.ReaderAt, start, size int64) func(offset int64) (io.Reader, error) {
	return func(offset int64) (io.Reader, error) {
		return io.NewSectionReader(r, start+offset, size-offset), nil
	}
}

// Interleave writes count planes of 32-bit values pixel by pixel.
func Interleave(w io.Writer, planes []byte, count int) error {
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
