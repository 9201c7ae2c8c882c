package capture

import (
	"errors"
	"fmt"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

// Image is a capture as its file has it.
type Image struct {
	format.Info
	Layout Layout
	kind   ndarray.DType
	// Read takes the 16 values as row-major.
	Read func(dst *lupchipman.Frame, index int) error
	// flat values come as 16, with no rows and columns. HORAO's are column-major.
	flat, horao bool
}

// Order is that of the 16 values in the file.
func (s *Image) Order(raw, transpose bool) Order {
	if columnMajor := s.flat && (s.horao || raw); columnMajor != transpose {
		return ColumnMajor
	}
	return RowMajor
}

func storedAxes(a ndarray.Array, axes []axis, name string) (*Image, error) {
	frames, err := newArrayFrames(a, axes)
	if err != nil {
		return nil, err
	}
	info := format.Info{Format: name, Key: a.Name, Stored: format.Describe(a), Width: frames.width, Height: frames.height, Frames: frames.count}
	return &Image{Info: info, kind: a.Type, Read: frames.read}, nil
}

// layoutsOf lists the layouts that an array of real numbers fits.
func layoutsOf(a ndarray.Array) []Layout {
	return slices.DeleteFunc(Layouts(), func(l Layout) bool { return !format.IsReal(a) || l.axes(a) == nil })
}

const shapesAdvice = "save real numbers of shape (H, W, 4, 4), (4, 4, H, W), (H, W, 16) or (16, H, W)"

// FromArray finds an array's layout.
func FromArray(a ndarray.Array, kind format.Kind, o Options) (*Image, error) {
	layouts := layoutsOf(a)
	switch {
	case a.Type.Kind == ndarray.Object:
		return nil, errors.New("it holds pickled objects or records, which are never loaded; " + shapesAdvice)
	case len(layouts) == 0 && format.IsStack(a) && kind != format.TIFF:
		return nil, fmt.Errorf("it holds %s, which is not a 4×4 matrix for each pixel; %s, or use `quasiview clutter` for ultrasound", format.Describe(a), shapesAdvice)
	case len(layouts) == 0:
		return nil, fmt.Errorf("it holds %s, which is not a 4×4 matrix for each pixel; %s", format.Describe(a), shapesAdvice)
	case o.Layout != "" && !slices.Contains(layouts, o.Layout):
		return nil, fmt.Errorf("the shape %v does not fit --layout %s; it fits %v", a.Shape, o.Layout, layouts)
	case o.Layout != "":
		layouts = []Layout{o.Layout}
	}
	var (
		readings []*Image
		names    []string
	)
	for _, layout := range layouts {
		s, err := storedAxes(a, layout.axes(a), kind.String())
		if err != nil {
			return nil, err
		}
		s.Layout, s.flat, s.horao = layout, layout == layoutHW16 || layout == layout16HW, format.LeafName(a) == horaoKey
		readings, names = append(readings, s), append(names, string(layout))
	}
	s, err := onlyPhysical(readings)
	if s != nil || err != nil {
		return s, err
	}
	question := fmt.Sprintf("the shape %v fits more than one layout, and the values do not tell which", a.Shape)
	return nil, &format.Ambiguity{Question: question, Setting: "layout", Choices: names}
}

// onlyPhysical returns the sole reading, or the one that gives physical
// matrices where all others clearly do not. Otherwise it returns nil.
func onlyPhysical(readings []*Image) (*Image, error) {
	if len(readings) == 1 {
		return readings[0], nil
	}
	var (
		frame     lupchipman.Frame
		best      *Image
		plausible int
	)
	for _, s := range readings {
		if err := s.Read(&frame, 0); err != nil {
			return nil, err
		}
		share := Inspect(&frame).Physical
		if share > 0.2 {
			plausible++
		}
		if share > 0.6 {
			best = s
		}
	}
	if plausible != 1 {
		return nil, nil
	}
	return best, nil
}

// IsPolarimetric reports whether an array could be a Mueller image, or belongs to one.
func IsPolarimetric(a ndarray.Array) bool {
	return len(layoutsOf(a)) > 0 || format.LeafName(a) == "azimuth" || format.LeafName(a) == "M11"
}
