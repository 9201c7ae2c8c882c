package render

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"unsafe"
)

// A pixel without a trustworthy value is blue, hatched with cyan. Both are more
// saturated than any mixture of the scales' colours, so even one pixel of the
// screen tells. Layers give the blue; the hatching is done on the screen, so that
// it looks the same at every zoom.
var (
	invalid       = color.RGBA{R: 1, G: 16, B: 255, A: 255}
	invalidStripe = color.RGBA{G: 255, B: 255, A: 255}
)

// mayHoldInvalid is a fast search, since the first byte of invalid is rare in others.
func mayHoldInvalid(row []color.RGBA) bool {
	var wanted [4]byte
	binary.LittleEndian.PutUint32(wanted[:], pack(invalid))
	return bytes.Contains(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(row))), 4*len(row)), wanted[:])
}

// hatch stripes the invalid pixels of a row that begins at a point of the screen.
func (s *Sheet) hatch(row []color.RGBA, at image.Point) {
	pixels, ground, stripe, period := packed(row), pack(invalid), pack(invalidStripe), s.px(7)
	for line := range s.px(1.4) {
		for x := period - 1 - (at.X+at.Y+line)%period; x < len(pixels); x += period {
			if pixels[x] == ground {
				pixels[x] = stripe
			}
		}
	}
}
