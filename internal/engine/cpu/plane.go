package cpu

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// plane is one value for each pixel of a tile.
type plane [tilePixels]float32

// strided is a tile's share of whole planes that lie stride values apart. The
// assembly does not check its bounds.
type strided struct {
	data   []float32
	stride int
}

func (s strided) plane(i int) *plane { return (*plane)(s.data[i*s.stride:]) }

// staging stands in for a frame's planes in its last, partial tile.
type staging [16 * tilePixels]float32

func (s *staging) strided() strided { return strided{s[:], tilePixels} }

// gather copies n pixels of every plane in, and repeats the first in the rest.
func (s *staging) gather(from strided, n int) strided {
	for i := range 16 {
		to, values := s.strided().plane(i), from.data[i*from.stride:][:n]
		for p := copy(to[:], values); p < tilePixels; p++ {
			to[p] = values[0]
		}
	}
	return s.strided()
}

// scatter copies n pixels of the first planes out.
func (s *staging) scatter(to strided, planes, n int) {
	for i := range planes {
		copy(to.data[i*to.stride:][:n], s.strided().plane(i)[:])
	}
}

func (p *plane) fill(value float32) {
	eight := [8]float32{value, value, value, value, value, value, value, value}
	for i := 0; i < len(p); i += len(eight) {
		*(*[8]float32)(p[i:]) = eight
	}
}

// belowGo has a bit for each pixel whose value is below the limit.
func belowGo(p *plane, limit float32) (pixels uint64) {
	for i, v := range p {
		if v < limit {
			pixels |= 1 << i
		}
	}
	return pixels
}

// unpack sets dst[i] to bit i, eight at a time.
func unpack(dst *[tilePixels]bool, bits uint64) {
	const ones, diagonal = 0x0101010101010101, 0x8040201008040201
	for bytes := (*[tilePixels]byte)(unsafe.Pointer(dst))[:]; len(bytes) > 0; bytes, bits = bytes[8:], bits>>8 {
		binary.LittleEndian.PutUint64(bytes, (bits&0xff*ones&diagonal+0x7f*ones)>>7&ones)
	}
}

// The generated Go kernels are written in terms of the following.

var nan = float32(math.NaN())

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// ifLess chooses between integers, which the compiler does without a branch.
func ifLess(a, b, yes, no float32) float32 {
	chosen, other := math.Float32bits(no), math.Float32bits(yes)
	if a < b {
		chosen = other
	}
	return math.Float32frombits(chosen)
}

func asStrided(planes []plane) strided {
	return strided{unsafe.Slice(&planes[0][0], len(planes)*tilePixels), tilePixels}
}
