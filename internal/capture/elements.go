package capture

import (
	"fmt"
	"path/filepath"
	"slices"

	"quasiview/internal/ndarray"
	"quasiview/internal/parallel"
	"quasiview/lupchipman"
)

// storedElements joins 16 images.
func storedElements(set *elementSet, format string, element func(e int) (ndarray.Array, error)) (*stored, error) {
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
	return &stored{
		info: Info{Format: format + ", 16 elements", Key: set.key, Stored: describe(first.array), Width: first.width, Height: first.height, Frames: 1},
		kind: first.array.Type,
		read: func(dst *lupchipman.Frame, _ int) error {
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
	if len(a.Shape) != 2 || !isReal(a) {
		return nil, fmt.Errorf("it holds %s; an element must be one greyscale image", describe(a))
	}
	axes := []axis{{yAxis, a.Shape[0]}, {xAxis, a.Shape[1]}}
	if a.Fortran {
		slices.Reverse(axes)
	}
	return newArrayFrames(a, axes)
}

func (f *files) loadElements(set *elementSet) (*stored, error) {
	if err := set.complete(); err != nil {
		return nil, err
	}
	var opened [16]file
	for e, path := range set.names {
		var err error
		if opened[e], err = f.add(path); err != nil {
			return nil, named(path, err)
		}
	}
	element := func(e int) (ndarray.Array, error) { return opened[e].array() }
	if opened[0].format == textFormat {
		grids, err := parseTexts(opened[:], set.names[:])
		if err != nil {
			return nil, err
		}
		element = func(e int) (ndarray.Array, error) { return gridArray(grids[e]), nil }
	}
	return storedElements(set, opened[0].format.String(), element)
}
