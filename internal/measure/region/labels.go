package region

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
)

// Open reads the regions of a GeoJSON file or of a label image.
func Open(path string) (regions []Region, origin Origin, err error) {
	var files format.Files
	defer files.Close()
	file, err := files.Open(path)
	if err != nil {
		return nil, origin, format.Named(path, err)
	}
	if file.Kind == format.Unknown {
		regions, origin, err = Read(io.NewSectionReader(file, 0, file.Size))
	} else {
		regions, origin.Grid, err = readLabels(file)
	}
	if err == nil && len(regions) == 0 {
		err = errors.New("it holds no regions; give GeoJSON with shapes, or a label image that is not all 0")
	}
	return regions, origin, format.Named(path, err)
}

// readLabels makes a region of each value but 0, named by that value.
func readLabels(file format.File) (regions []Region, grid Grid, err error) {
	a, err := labelArray(file)
	if err != nil {
		return nil, grid, err
	}
	shape := slices.Clone(a.Shape)
	for i := slices.Index(shape, 1); len(shape) > 2 && i >= 0; i = slices.Index(shape, 1) {
		shape = slices.Delete(shape, i, i+1)
	}
	if a.Type.Kind == ndarray.Bool {
		a.Type.Kind = ndarray.Uint
	}
	if len(shape) != 2 || !a.Type.IsReal() {
		return nil, grid, fmt.Errorf("a label image has one whole number for each pixel, but this is %v %v; save it as one plane", a.Type, a.Shape)
	}
	grid = Grid{Width: shape[1], Height: shape[0]}
	if err := errors.Join(format.CheckPixels(grid.Width, grid.Height), a.CheckSize()); err != nil {
		return nil, grid, err
	} else if err := memory.Require(32 * int64(shape.Len())); err != nil {
		return nil, grid, err
	}
	values, err := ndarray.Values[float64](a)
	if err != nil {
		return nil, grid, err
	}
	pixels := map[int64][]int{}
	for p, v := range values {
		if v != math.Trunc(v) || v < 0 || v > 1<<53 {
			return nil, grid, fmt.Errorf("it holds %g, which is no label; number the regions from 1, with 0 for the background", v)
		} else if v != 0 {
			pixels[int64(v)] = append(pixels[int64(v)], p)
		}
	}
	for _, label := range slices.Sorted(maps.Keys(pixels)) {
		regions = append(regions, Region{Name: strconv.FormatInt(label, 10), Kind: Label, pixels: pixels[label]})
	}
	return regions, grid, nil
}

// labelArray takes an indexed PNG's indices for its labels, whatever their colours.
func labelArray(file format.File) (ndarray.Array, error) {
	config, _ := png.DecodeConfig(io.NewSectionReader(file, 0, file.Size)) // Any other file has no palette.
	if _, indexed := config.ColorModel.(color.Palette); indexed && format.CheckPixels(config.Width, config.Height) == nil {
		picture, _ := png.Decode(io.NewSectionReader(file, 0, file.Size)) // Array words the damage.
		if p, whole := picture.(*image.Paletted); whole {
			return ndarray.InMemory(ndarray.DType{Kind: ndarray.Uint, Size: 1}, ndarray.Shape{config.Height, config.Width}, p.Pix), nil
		}
	}
	return file.Array()
}
