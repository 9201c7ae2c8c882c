package capture

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// horaoKeys show that a file is HORAO's. Another lab has a row-major nM too.
var horaoKeys = strings.Fields("Msk Isatmsk MD MR Mdelta totD linR totP azimuth_local_var dilated_mask")

var wavelengthName = regexp.MustCompile(`(?i)^(wave_?lengths?|lambdas?|wl|wvl|nm)(_?nm)?$`)

// adoptSiblings uses what a file's other arrays say about the chosen one: its
// order, its intensity, its glare and its wavelengths.
func (s *Image) adoptSiblings(chosen ndarray.Array, arrays []ndarray.Array) error {
	prefix, siblings := strings.TrimSuffix(chosen.Name, format.LeafName(chosen)), map[string]ndarray.Array{}
	for _, a := range arrays {
		if a.Type.Kind == ndarray.Bool {
			a.Type.Kind = ndarray.Uint
		}
		if name := format.LeafName(a); a.Name == prefix+name && a.Name != chosen.Name && format.IsReal(a) {
			siblings[name] = a
		}
	}
	_, hasNM := siblings[horaoKey]
	isNM := format.LeafName(chosen) == horaoKey
	horao := (isNM || hasNM) && slices.ContainsFunc(horaoKeys, func(key string) bool { return siblings[key].Shape != nil })
	if s.Layout.flat() && horao {
		s.evidence = evidence{order: ColumnMajor, from: "the keys of HORAO's format"}
	} else if s.Layout.flat() && isNM {
		s.evidence.order = ColumnMajor
	}
	if isNM || !hasNM {
		s.restoreIntensity(cmp.Or(s.planes(siblings["M11s"]), s.planes(siblings["M11"])))
	}
	if err := s.adoptWavelengths(siblings); err != nil {
		return err
	}
	if mask := s.planes(siblings["saturated"]); mask != nil {
		s.exclude(mask, true)
	} else if mask := s.planes(siblings["Isatmsk"]); mask != nil {
		s.exclude(mask, false)
	} else if mask := s.planes(siblings["Msk"]); mask != nil {
		s.exclude(mask, false)
	}
	return nil
}

// planes reads an array with a value for each of the image's pixels. It is nil
// for any other array.
func (s *Image) planes(a ndarray.Array) *arrayFrames {
	axes := []axis{{yAxis, s.Height}, {xAxis, s.Width}}
	if frames := (axis{frameAxis, s.Frames}); s.Layout.framesLast() {
		axes = append(axes, frames)
	} else if len(a.Shape) == 3 || s.Frames > 1 {
		axes = slices.Insert(axes, 0, frames)
	}
	if !slices.EqualFunc(axes, a.Shape, func(ax axis, length int) bool { return ax.length == length }) {
		return nil
	}
	if a.Fortran {
		slices.Reverse(axes)
	}
	frames, err := newArrayFrames(a, axes)
	if err != nil { // Reading then reports it: a damaged mask must not be passed over.
		s.then(func(*lupchipman.Frame, int) error { return fmt.Errorf("%s: %w", a.Name, err) })
	}
	return frames
}

// with adds a step that needs a plane of another array.
func (s *Image) with(planes *arrayFrames, step func(f *lupchipman.Frame, plane []float32)) {
	var plane []float32
	s.then(func(f *lupchipman.Frame, index int) error {
		plane = memory.Resized(plane, f.Pixels())
		err := planes.readInto(plane, index)
		if err == nil {
			step(f, plane)
		}
		return err
	})
}

// restoreIntensity multiplies normalised matrices by their M11, if there is one.
func (s *Image) restoreIntensity(m11 *arrayFrames) {
	if m11 == nil {
		return
	}
	s.with(m11, func(f *lupchipman.Frame, intensity []float32) {
		for e := 15; e >= 0; e-- { // M11 last, since it says whether a pixel is normalised.
			plane, first := f.Plane(e/4, e%4), f.Plane(0, 0)
			for p, scale := range intensity {
				if scale > 0 && first[p] == 1 {
					plane[p] *= scale
				}
			}
		}
	})
}

// exclude marks as saturated the pixels where a mask has that value. HORAO paints
// over glare, and its newer instrument leaves Msk false everywhere.
func (s *Image) exclude(mask *arrayFrames, value bool) {
	s.with(mask, func(f *lupchipman.Frame, plane []float32) {
		if format.LeafName(mask.array) == "Msk" && !slices.ContainsFunc(plane, func(v float32) bool { return v != 0 }) {
			return
		}
		for _, v := range plane {
			f.Saturated = append(f.Saturated, v != 0 == value)
		}
	})
}

func (s *Image) adoptWavelengths(siblings map[string]ndarray.Array) (err error) {
	for _, name := range slices.Sorted(maps.Keys(siblings)) {
		if a := siblings[name]; s.Height == 1 && name != horaoKey && wavelengthName.MatchString(name) && a.Shape.Len() == s.Width {
			if s.Wavelengths, err = ndarray.Values[float64](a); slices.ContainsFunc(s.Wavelengths, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
				s.Wavelengths = nil
			}
			break
		}
	}
	return err
}
