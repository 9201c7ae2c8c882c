package capture

import (
	"errors"
	"fmt"
	"slices"

	"quasiview/internal/ndarray"
	"quasiview/lupchipman"
)

// stored is an image as its file has it.
type stored struct {
	info Info
	kind ndarray.DType
	// read takes the 16 values as row-major.
	read func(dst *lupchipman.Frame, index int) error
	// flat values come as 16, with no rows and columns. HORAO's are column-major.
	flat, horao bool
}

func (s *stored) order(raw, transpose bool) Order {
	if columnMajor := s.flat && (s.horao || raw); columnMajor != transpose {
		return ColumnMajor
	}
	return RowMajor
}

func storedAxes(a ndarray.Array, axes []axis, format string) (*stored, error) {
	frames, err := newArrayFrames(a, axes)
	if err != nil {
		return nil, err
	}
	info := Info{Format: format, Key: a.Name, Stored: describe(a), Width: frames.width, Height: frames.height, Frames: frames.count}
	return &stored{info: info, kind: a.Type, read: frames.read}, nil
}

func describe(a ndarray.Array) string {
	if a.Imaginary != nil {
		return fmt.Sprint("complex ", a.Shape)
	}
	return fmt.Sprint(a.Type, " ", a.Shape)
}

func isReal(a ndarray.Array) bool { return a.Type.IsReal() && a.Imaginary == nil }

// layoutsOf lists the layouts that an array of real numbers fits.
func layoutsOf(a ndarray.Array) []Layout {
	return slices.DeleteFunc(Layouts(), func(l Layout) bool { return !isReal(a) || l.axes(a) == nil })
}

const shapesAdvice = "save real numbers of shape (H, W, 4, 4), (4, 4, H, W), (H, W, 16) or (16, H, W)"

// storedArray finds an array's layout.
func storedArray(a ndarray.Array, format string, o Options) (*stored, error) {
	layouts := layoutsOf(a)
	switch {
	case a.Type.Kind == ndarray.Object:
		return nil, errors.New("it holds pickled objects or records, which are never loaded; " + shapesAdvice)
	case len(layouts) == 0 && isStack(a) && format != tiffFormat.String():
		return nil, fmt.Errorf("it holds %s, which is not a 4×4 matrix for each pixel; %s, or use `quasiview clutter` for ultrasound", describe(a), shapesAdvice)
	case len(layouts) == 0:
		return nil, fmt.Errorf("it holds %s, which is not a 4×4 matrix for each pixel; %s", describe(a), shapesAdvice)
	case o.Layout != "" && !slices.Contains(layouts, o.Layout):
		return nil, fmt.Errorf("the shape %v does not fit --layout %s; it fits %v", a.Shape, o.Layout, layouts)
	case o.Layout != "":
		layouts = []Layout{o.Layout}
	}
	var (
		readings []*stored
		names    []string
	)
	for _, layout := range layouts {
		s, err := storedAxes(a, layout.axes(a), format)
		if err != nil {
			return nil, err
		}
		s.info.Layout, s.flat, s.horao = layout, layout == layoutHW16 || layout == layout16HW, leafName(a) == horaoKey
		readings, names = append(readings, s), append(names, string(layout))
	}
	s, err := onlyPhysical(readings)
	if s != nil || err != nil {
		return s, err
	}
	question := fmt.Sprintf("the shape %v fits more than one layout, and the values do not tell which", a.Shape)
	return nil, &Ambiguity{question, "--layout", names, func(o Options, layout string) (Options, error) {
		err := o.Layout.UnmarshalText([]byte(layout))
		return o, err
	}}
}

// onlyPhysical returns the sole reading, or the one that gives physical
// matrices where all others clearly do not. Otherwise it returns nil.
func onlyPhysical(readings []*stored) (*stored, error) {
	if len(readings) == 1 {
		return readings[0], nil
	}
	var (
		frame     lupchipman.Frame
		best      *stored
		plausible int
	)
	for _, s := range readings {
		if err := s.read(&frame, 0); err != nil {
			return nil, err
		}
		share := inspect(&frame).physical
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
