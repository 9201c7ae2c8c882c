package capture

import (
	"fmt"
	"regexp"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

// layoutsOf lists the layouts that an array of real numbers fits.
func layoutsOf(a ndarray.Array) []Layout {
	return slices.DeleteFunc(allLayouts(), func(l Layout) bool { return !format.IsReal(a) || l.axes(a) == nil })
}

// FromArray finds an array's layout.
func FromArray(a ndarray.Array, kind format.Kind, o Options) (*Image, error) {
	if slices.Equal(a.Shape, ndarray.Shape{4, 4}) {
		a.Shape = ndarray.Shape{1, 1, 4, 4}
	} else if len(a.Shape) == 5 && a.Shape[2] == 1 && a.Shape[0] > 1 && a.Shape[3] == 4 && a.Shape[4] == 4 && o.Layout == "" {
		a.Shape = slices.Delete(slices.Clone(a.Shape), 2, 3) // one channel, not a sequence one pixel wide
	}
	layouts := slices.DeleteFunc(layoutsOf(a), func(l Layout) bool { return kind == format.TIFF && !slices.Contains(usualLayouts, l) })
	switch {
	case len(layouts) == 0:
		return nil, wrongShape(a, kind)
	case o.Layout != "" && !slices.Contains(layouts, o.Layout):
		return nil, fmt.Errorf("the shape %v does not fit --layout %s; it fits %v", a.Shape, o.Layout, layouts)
	case o.Layout != "":
		layouts = []Layout{o.Layout}
	}
	var readings []*Image
	for _, layout := range layouts {
		s, err := storedAxes(a, layout.axes(a), kind.String())
		if err != nil {
			return nil, err
		}
		if s.Layout, s.evidence = layout, byAxes; layout.flat() {
			s.evidence = evidence{}
		}
		readings = append(readings, s)
	}
	s, err := chooseReading(a, kind, readings, o.Layout != "")
	if err == nil && s.Layout.flat() {
		s.followLabels(a.Labels)
	}
	if err == nil && o.Layout == "" {
		err = s.checkColour(a, kind)
	}
	return s, err
}

// chooseReading returns the sole reading, or the one that gives physical matrices
// where all others clearly do not, or else the only usual one.
func chooseReading(a ndarray.Array, kind format.Kind, readings []*Image, named bool) (*Image, error) {
	// Any table may have 16 columns, so that alone makes no list of matrices.
	table := len(a.Shape) == 2 && !named
	if len(readings) == 1 && !table {
		return readings[0], nil
	}
	var (
		frame                      lupchipman.Frame
		physical, plausible, usual []*Image
		names                      []string
	)
	for _, s := range readings {
		if err := s.Probe(&frame); err != nil {
			return nil, err
		}
		share := Inspect(&frame).Physical
		if share > 0.2 {
			plausible = append(plausible, s)
		}
		if share > 0.6 {
			physical = append(physical, s)
		}
		if slices.Contains(usualLayouts, s.Layout) {
			usual = append(usual, s)
		}
		names = append(names, string(s.Layout))
	}
	switch {
	case len(plausible) == 1 && len(physical) == 1:
		return physical[0], nil
	case len(usual) == 1 && (len(plausible) == 0 || slices.Contains(plausible, usual[0])):
		return usual[0], nil
	case table && len(plausible) == 0:
		return nil, wrongShape(a, kind)
	}
	question := fmt.Sprintf("the shape %v fits more than one layout, and the values do not tell which", a.Shape)
	return nil, &format.Ambiguity{Question: question, Setting: "layout", Choices: names}
}

var muellerName = regexp.MustCompile(`(?i)^(n?mm?|.*mu?eller.*)$`)

// IsPolarimetric reports whether an array could be a Mueller image, or belongs to one.
func IsPolarimetric(a ndarray.Array) bool {
	name := format.LeafName(a)
	return len(a.Shape) > 2 && len(layoutsOf(a)) > 0 || name == "azimuth" || name == "M11" || partialShape(a) != "" && muellerName.MatchString(name)
}
