package render

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r2"
)

// surface is what a sheet is drawn on. Coordinates are pixels, with y down.
type surface interface {
	fill(r image.Rectangle, c color.RGBA)
	// picture fills r with the rows that paint colours. If paint returns false,
	// the row is the same as the one above.
	picture(r image.Rectangle, paint func(row []color.RGBA, y int) bool)
	// text writes on the baseline through at.
	text(s string, at image.Point, style textStyle)
	line(from, to r2.Vec, p pen)
}

type pen struct {
	width float64
	color color.RGBA
	clip  image.Rectangle
}

// raster draws on an image.
type raster struct{ *image.RGBA }

// row returns the pixels of row y from x0 to x1.
func (r raster) row(y, x0, x1 int) []color.RGBA {
	pixels := r.Pix[r.PixOffset(x0, y):][:4*(x1-x0)]
	return unsafe.Slice((*color.RGBA)(unsafe.Pointer(unsafe.SliceData(pixels))), x1-x0)
}

func (r raster) fill(area image.Rectangle, c color.RGBA) {
	draw.Draw(r.RGBA, area, image.NewUniform(c), image.Point{}, draw.Src)
}

func (r raster) picture(area image.Rectangle, paint func(row []color.RGBA, y int) bool) {
	if area.Empty() || !area.In(r.Rect) {
		return
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if row := r.row(y, area.Min.X, area.Max.X); !paint(row, y) {
			copy(row, r.row(y-1, area.Min.X, area.Max.X))
		}
	}
}

func (r raster) text(s string, at image.Point, style textStyle) {
	mask := style.mask(s)
	at.X -= mask.Rect.Dx() * int(style.align) / 2
	draw.DrawMask(r.RGBA, mask.Rect.Add(at), image.NewUniform(style.color), image.Point{}, mask, mask.Rect.Min, draw.Over)
}

// line has round ends. A pixel's coverage follows its distance from the line.
func (r raster) line(from, to r2.Vec, p pen) {
	if to.Y < from.Y {
		from, to = to, from
	}
	clip, along, reach := p.clip.Intersect(r.Rect), r2.Sub(to, from), p.width/2+0.5
	overLength, ink := 1/max(r2.Norm2(along), 1e-12), pack(p.color)
	within := func(v float64, low, high int) int { return int(min(max(v, float64(low)), float64(high))) }
	for y := within(from.Y-reach, clip.Min.Y, clip.Max.Y); y < within(to.Y+reach+1, clip.Min.Y, clip.Max.Y); y++ {
		dy, xA, xB := float64(y)+0.5-from.Y, from.X, to.X
		if along.Y > 1 {
			xA, xB = from.X+along.X*max(0, (dy-reach)/along.Y), from.X+along.X*min(1, (dy+reach)/along.Y)
		}
		x0, x1 := within(min(xA, xB)-reach, clip.Min.X, clip.Max.X), within(max(xA, xB)+reach+1, clip.Min.X, clip.Max.X)
		if x0 >= x1 {
			continue
		}
		row := packed(r.row(y, x0, x1))
		for i := range row {
			dx := float64(x0+i) + 0.5 - from.X
			t := (dx*along.X + dy*along.Y) * overLength
			if t < 0 {
				t = 0
			} else if t > 1 {
				t = 1
			}
			ex, ey := dx-t*along.X, dy-t*along.Y
			if coverage := reach - math.Sqrt(ex*ex+ey*ey); coverage > 0 {
				row[i] = blendPacked(row[i], ink, uint32(min(256, int(256*coverage))))
			}
		}
	}
}

// embedded returns a surface's picture as a PNG. Its area must not be empty.
func embedded(area image.Rectangle, paint func(row []color.RGBA, y int) bool) []byte {
	picture := raster{image.NewRGBA(area)}
	picture.picture(area, paint)
	var file bytes.Buffer
	_ = png.Encode(&file, picture.RGBA) // Memory takes every write.
	return file.Bytes()
}
