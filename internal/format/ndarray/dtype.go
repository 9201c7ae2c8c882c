package ndarray

import (
	"encoding/binary"
	"fmt"
	"math"
	"unsafe"
)

// Kind is a family of element types, named by NumPy's letter for it.
type Kind byte

// The kinds that files hold.
const (
	Bool    Kind = 'b'
	Int     Kind = 'i'
	Uint    Kind = 'u'
	Float   Kind = 'f'
	Complex Kind = 'c'
	Text    Kind = 'U'
	Object  Kind = 'O' // anything that is neither a number nor text
)

// DType is the type of an array's elements.
type DType struct {
	Kind      Kind
	Size      int // bytes per element
	BigEndian bool
}

// Float32 is the type of the program's own arrays.
var Float32 = DType{Kind: Float, Size: 4}

// IsReal reports whether ReadReals can read the type.
func (t DType) IsReal() bool {
	switch t.Kind {
	case Int, Uint:
		return t.Size == 1 || t.Size == 2 || t.Size == 4 || t.Size == 8
	case Float:
		return t.Size == 2 || t.Size == 4 || t.Size == 8
	default:
		return false
	}
}

func (t DType) String() string {
	name, number := map[Kind]string{Int: "int", Uint: "uint", Float: "float", Complex: "complex"}[t.Kind]
	switch {
	case number && t.BigEndian && t.Size > 1:
		return fmt.Sprintf("big-endian %s%d", name, 8*t.Size)
	case number:
		return fmt.Sprintf("%s%d", name, 8*t.Size)
	case t.Kind == Bool:
		return "bool"
	case t.Kind == Text:
		return "text"
	default:
		return "object"
	}
}

// Element is a Go type whose slices can be seen as bytes.
type Element interface {
	bool | ~uint8 | uint16 | uint32 | uint64 | int8 | int16 | int32 | int64 | float32 | float64 | complex64 | complex128
}

// Bytes returns the memory of values. The program runs on little-endian
// machines only, so these are also the bytes of a little-endian file.
func Bytes[T Element](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// decode fills dst from the real numbers of type t in src. Big-endian bytes
// are swapped in place.
func decode[T float32 | float64](dst []T, src []byte, t DType) {
	src = src[:len(dst)*t.Size]
	if t.BigEndian {
		SwapBytes(src, t.Size)
	}
	switch (DType{Kind: t.Kind, Size: t.Size}) {
	case DType{Kind: Float, Size: 2}:
		for i := range dst {
			dst[i] = T(halfToFloat(binary.LittleEndian.Uint16(src[2*i:])))
		}
	case DType{Kind: Float, Size: 4}:
		convert[float32](dst, src)
	case DType{Kind: Float, Size: 8}:
		convert[float64](dst, src)
	case DType{Kind: Int, Size: 1}:
		convert[int8](dst, src)
	case DType{Kind: Int, Size: 2}:
		convert[int16](dst, src)
	case DType{Kind: Int, Size: 4}:
		convert[int32](dst, src)
	case DType{Kind: Int, Size: 8}:
		convert[int64](dst, src)
	case DType{Kind: Uint, Size: 1}:
		convert[uint8](dst, src)
	case DType{Kind: Uint, Size: 2}:
		convert[uint16](dst, src)
	case DType{Kind: Uint, Size: 4}:
		convert[uint32](dst, src)
	case DType{Kind: Uint, Size: 8}:
		convert[uint64](dst, src)
	default:
		panic("ndarray: " + t.String() + " is not a real type")
	}
}

// SwapBytes reverses each group of size bytes.
func SwapBytes(data []byte, size int) {
	for ; len(data) >= size && size > 1; data = data[size:] {
		for i, j := 0, size-1; i < j; i, j = i+1, j-1 {
			data[i], data[j] = data[j], data[i]
		}
	}
}

type realNumber interface {
	uint8 | uint16 | uint32 | uint64 | int8 | int16 | int32 | int64 | float32 | float64
}

func convert[From realNumber, To float32 | float64](dst []To, src []byte) {
	var aligned [512]From
	for len(dst) > 0 {
		n := min(len(dst), len(aligned))
		src = src[copy(Bytes(aligned[:n]), src):]
		for i, v := range aligned[:n] {
			dst[i] = To(v)
		}
		dst = dst[n:]
	}
}

func halfToFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	default:
		return math.NaN()
	}
}
