package format

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
)

// openPNG describes a picture of 8 or 16 bits. Grey that was saved as colour counts as grey.
func openPNG(r io.ReaderAt, size int64) (ndarray.Array, error) {
	damaged := func(err error) error { return fmt.Errorf("the picture is damaged (%w); copy or save it again", err) }
	config, err := png.DecodeConfig(io.NewSectionReader(r, 0, size))
	if err != nil {
		return ndarray.Array{}, damaged(err)
	}
	a := ndarray.Array{Shape: ndarray.Shape{config.Height, config.Width}, Type: ndarray.DType{Kind: ndarray.Uint, Size: 1, BigEndian: true}, Room: size * ndarray.MaxDeflateRatio}
	if m := config.ColorModel; m == color.Gray16Model || m == color.RGBA64Model || m == color.NRGBA64Model {
		a.Type.Size = 2
	}
	if err := cmp.Or(CheckPixels(config.Width, config.Height), a.CheckSize(), memory.Require(5*a.Bytes())); err != nil {
		return a, err
	}
	picture, err := png.Decode(io.NewSectionReader(r, 0, size))
	if err != nil {
		return a, damaged(err)
	}
	data, grey := greyBytes(picture, a.Type.Size)
	if !grey {
		return a, errors.New("it is a colour picture; save the camera's counts as one greyscale image")
	}
	return ndarray.InMemory(a.Type, a.Shape, data), nil
}

// greyBytes returns big-endian samples of that size, unless any pixel has a colour.
func greyBytes(picture image.Image, size int) (data []byte, grey bool) {
	switch p := picture.(type) {
	case *image.Gray:
		return p.Pix, true
	case *image.Gray16:
		return p.Pix, true
	}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, alpha := picture.At(x, y).RGBA()
			if r != g || g != b || alpha != math.MaxUint16 {
				return nil, false
			}
			data = append(data, []byte{byte(r >> 8), byte(r)}[:size]...)
		}
	}
	return data, true
}
