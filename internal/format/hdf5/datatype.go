package hdf5

import (
	"bytes"
	"slices"
	"strings"

	"quasiview/internal/format/ndarray"
)

// The classes of datatypes.
const (
	classInteger   = 0
	classFloat     = 1
	classString    = 3
	classCompound  = 6
	classReference = 7
	classEnum      = 8
	classVariable  = 9
	classArray     = 10
)

// datatype is what a dataset's elements are.
type datatype struct {
	ndarray.DType // of a pair's parts, if it is one
	size          int
	parts         []int // where a complex pair has its real and imaginary part
	axes          []int // of an element that is an array itself
	reference     bool
	refusal       unsupported
}

// ieee has the properties of the standard floats, by size: the first bit, the
// precision, the place and size of the exponent and mantissa, and the bias.
var ieee = map[int]string{
	2: "\x00\x00\x10\x00\x0a\x05\x00\x0a\x0f\x00\x00\x00",
	4: "\x00\x00\x20\x00\x17\x08\x00\x17\x7f\x00\x00\x00",
	8: "\x00\x00\x40\x00\x34\x0b\x00\x34\xff\x03\x00\x00",
}

// datatype takes a datatype message, though not all of one that it refuses.
func (c *cursor) datatype(depth int) datatype {
	require(depth < maxDepth)
	first, flags, size := c.number(1), c.number(3), c.number(4)
	class, version := first&15, first>>4
	t := datatype{DType: ndarray.DType{Kind: ndarray.Uint, Size: size, BigEndian: flags&1 != 0}, size: size}
	other := func(kind ndarray.Kind, what unsupported) datatype {
		return datatype{DType: ndarray.DType{Kind: kind, Size: size}, size: size, refusal: what, reference: class == classReference && flags&15 == 0}
	}
	switch {
	case class == classInteger:
		if flags&8 != 0 {
			t.Kind = ndarray.Int
		}
		if c.number(2) != 0 || c.number(2) != 8*size || !t.IsReal() {
			return other(ndarray.Object, "made of integers of an unusual width")
		}
		return t
	case class == classFloat:
		const vaxOrder = 1 << 6
		if t.Kind = ndarray.Float; string(c.take(12)) != ieee[size] || flags&vaxOrder != 0 {
			return other(ndarray.Object, "made of floats other than float16, float32 and float64")
		}
		return t
	case class == classString || class == classVariable && flags&15 == 1:
		return other(ndarray.Text, "made of strings")
	case class == classEnum:
		if t = c.datatype(depth + 1); t.size == 1 && flags&0xffff == 2 && t.refusal == "" &&
			c.name(version) == "FALSE" && c.name(version) == "TRUE" && c.number(2) == 0x100 {
			t.Kind = ndarray.Bool
			return t
		}
		return other(ndarray.Object, "an enumeration")
	case class == classCompound:
		if flags&0xffff == 2 {
			if pair, ok := c.pair(version, size, depth); ok {
				return pair
			}
		}
		return other(ndarray.Object, "a table of records")
	case class == classArray:
		if array, ok := c.array(version, size, depth); ok {
			return array
		}
	case class == classReference:
		return other(ndarray.Object, "made of references")
	case class == classVariable:
		return other(ndarray.Object, "made of lists of varying length")
	}
	return other(ndarray.Object, "made of elements that are not plain numbers")
}

// name takes the name of a member of a datatype.
func (c *cursor) name(version int) string {
	n := bytes.IndexByte(c.data, 0) + 1
	if version < 3 {
		n = padded(n)
	}
	return text(c.take(n))
}

// pair takes the two members of a compound, if they make a complex number.
func (c *cursor) pair(version, size, depth int) (datatype, bool) {
	t := datatype{size: size, parts: []int{undefined, undefined}}
	for i := range 2 {
		name, offsetSize := strings.ToLower(c.name(version)), 4
		if version >= 3 {
			offsetSize = bytesFor(size)
		}
		offset := c.number(offsetSize)
		if version == 1 && c.take(28)[0] != 0 {
			return t, false
		}
		member, part := c.datatype(depth+1), slices.Index([]string{"r", "i", "re", "im", "real", "imag"}, name)
		if part < 0 || !member.IsReal() || member.size != member.Size || offset+member.size > size || i == 1 && member.DType != t.DType {
			return t, false
		}
		t.DType, t.parts[part%2] = member.DType, offset
	}
	return t, !slices.Contains(t.parts, undefined)
}

// array takes the type of elements that are arrays of numbers, such as 4×4 matrices.
func (c *cursor) array(version, size, depth int) (datatype, bool) {
	axes := make([]int, c.number(1))
	if version < 3 {
		c.take(3)
	}
	for i := range axes {
		axes[i] = c.number(4)
	}
	if version < 3 {
		c.take(4 * len(axes))
	}
	t := c.datatype(depth + 1)
	fits := ndarray.Shape(append([]int{t.size}, axes...)).Len() == size
	t.axes, t.size = append(axes, t.axes...), size
	return t, fits && t.refusal == "" && t.parts == nil
}
