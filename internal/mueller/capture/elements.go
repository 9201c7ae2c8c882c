package capture

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// storedElements joins 16 images.
func storedElements(set *elementSet, kind format.Kind, element func(e int) (ndarray.Array, error)) (*Image, error) {
	if err := set.complete(); err != nil {
		return nil, err
	}
	var planes [16]*arrayFrames
	for e := range planes {
		a, err := element(e)
		if err == nil {
			planes[e], err = planeOf(a)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", filepath.Base(set.names[e]), err)
		}
		if !slices.Equal(a.Shape, planes[0].array.Shape) {
			return nil, fmt.Errorf("%s has shape %v, but %s has %v; all 16 elements must be the same size",
				filepath.Base(set.names[e]), a.Shape, set.key, planes[0].array.Shape)
		}
	}
	first := planes[0]
	return &Image{
		Info: format.Info{Format: kind.String() + ", 16 elements", Key: set.key, Stored: format.Describe(first.array), Width: first.width, Height: first.height, Frames: 1, Stated: first.array.Scale},
		kind: cmp.Or(first.array.Class, first.array.Type), evidence: byNames,
		Read: func(dst *lupchipman.Frame, _ int) error {
			dst.Resize(first.width, first.height)
			return parallel.Try(16, func(e int) error {
				if err := planes[e].readInto(dst.Plane(e/4, e%4), 0); err != nil {
					return fmt.Errorf("%s: %w", filepath.Base(set.names[e]), err)
				}
				return nil
			})
		},
	}, nil
}

func planeOf(a ndarray.Array) (*arrayFrames, error) {
	if len(a.Shape) != 2 || !format.IsReal(a) {
		return nil, fmt.Errorf("it holds %s; an element must be one greyscale image, so save one frame and one colour", format.Describe(a))
	}
	axes := []axis{{yAxis, a.Shape[0]}, {xAxis, a.Shape[1]}}
	if a.Fortran {
		slices.Reverse(axes)
	}
	return newArrayFrames(a, axes)
}

func loadElements(files *format.Files, set *elementSet) (*Image, error) {
	if err := set.complete(); err != nil {
		return nil, err
	}
	var opened [16]format.File
	for e, path := range set.names {
		var err error
		if opened[e], err = files.Open(path); err != nil {
			return nil, format.Named(path, err)
		}
	}
	if opened[0].Kind != format.Text {
		return storedElements(set, opened[0].Kind, func(e int) (ndarray.Array, error) { return opened[e].Array() })
	}
	grids, warning, err := format.ParseTexts(opened[:]...)
	if err != nil {
		return nil, err
	}
	image, err := storedElements(set, format.Text, func(e int) (ndarray.Array, error) { return grids[e], nil })
	if err == nil && warning != "" {
		image.Warnings = append(image.Warnings, warning)
	}
	return image, err
}

// storedPlane repeats one image as all 16.
func storedPlane(a ndarray.Array, kind format.Kind) (*Image, error) {
	plane, err := planeOf(a)
	if err != nil {
		return nil, err
	}
	info := format.Info{Format: kind.String(), Width: plane.width, Height: plane.height, Frames: 1}
	return &Image{Info: info, evidence: byAxes, Read: func(dst *lupchipman.Frame, _ int) error {
		dst.Resize(plane.width, plane.height)
		err := plane.readInto(dst.Plane(0, 0), 0)
		for e := 1; e < 16; e++ {
			copy(dst.Plane(e/4, e%4), dst.Plane(0, 0))
		}
		return err
	}}, nil
}
