package capture

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quasiview/internal/ndarray"
	"quasiview/lupchipman"
)

// horaoKey names the normalised matrices in HORAO's MM.npz, where the factors
// and the intensities beside them have the same shape.
const horaoKey = "nM"

// leafName is an array's name without the structs that it is in.
func leafName(a ndarray.Array) string { return a.Name[strings.LastIndex(a.Name, ".")+1:] }

// findArray returns the array of that name, or the only field of that name.
func findArray(arrays []ndarray.Array, key string) (ndarray.Array, bool) {
	if i := slices.IndexFunc(arrays, func(a ndarray.Array) bool { return a.Name == key }); i >= 0 {
		return arrays[i], true
	}
	fields := slices.DeleteFunc(slices.Clone(arrays), func(a ndarray.Array) bool { return leafName(a) != key })
	if len(fields) != 1 {
		return ndarray.Array{}, false
	}
	return fields[0], true
}

func inventory(arrays []ndarray.Array) string {
	if len(arrays) == 0 {
		return "no numeric arrays"
	}
	var found []string
	for _, a := range arrays {
		text := describe(a)
		if a.Name != "" {
			text = fmt.Sprintf("%q %s", a.Name, text)
		}
		found = append(found, text)
	}
	return listed(found)
}

// storedVariables picks the capture among a file's named arrays.
func storedVariables(arrays []ndarray.Array, format string, o Options) (*stored, error) {
	var keys, images []string
	for _, a := range arrays {
		if len(layoutsOf(a)) > 0 {
			keys = append(keys, a.Name)
		} else if len(a.Shape) == 2 && isReal(a) {
			images = append(images, a.Name)
		}
	}
	sets := findElementSets(images)
	for _, set := range sets {
		if len(set.missing) == 0 || len(keys) == 0 {
			keys = append(keys, set.key)
		}
	}
	key := o.Key
	switch horao, isHORAO := findArray(arrays, horaoKey); {
	case key != "":
	case isHORAO && slices.Contains(keys, horao.Name):
		key = horao.Name
	case len(keys) == 1:
		key = keys[0]
	case len(keys) > 1:
		return nil, whichKey("it holds more than one array that could be the capture", keys)
	case slices.ContainsFunc(arrays, func(a ndarray.Array) bool { return leafName(a) == lupchipman.Azimuth.String() }):
		return nil, errors.New("it holds finished maps, not Mueller matrices; open the capture that they were made from")
	default:
		return nil, fmt.Errorf("it holds no Mueller matrices, only %s; %s", inventory(arrays), shapesAdvice)
	}
	if set := findSet(sets, key); set != nil {
		return storedElements(set, format, func(e int) (ndarray.Array, error) {
			a, _ := findArray(arrays, set.names[e])
			return a, nil
		})
	}
	a, found := findArray(arrays, key)
	if !found {
		return nil, fmt.Errorf("it has no array %q, only %s; correct --key", key, inventory(arrays))
	}
	s, err := storedArray(a, format, o)
	if m11, found := findArray(arrays, "M11"); err == nil && found && s.horao {
		s.restoreIntensity(m11)
	}
	return s, err
}

// restoreIntensity multiplies normalised matrices by their M11, if that fits them.
func (s *stored) restoreIntensity(m11 ndarray.Array) {
	if !isReal(m11) || s.info.Frames != 1 || !slices.Equal(m11.Shape, ndarray.Shape{s.info.Height, s.info.Width}) {
		return
	}
	normalized := s.read
	s.read = func(dst *lupchipman.Frame, index int) error {
		intensity, err := ndarray.Values[float32](m11)
		if err == nil {
			err = normalized(dst, index)
		}
		if err != nil {
			return err
		}
		for e := 15; e >= 0; e-- { // M11 last, since it says whether a pixel is normalised.
			plane, first := dst.Plane(e/4, e%4), dst.Plane(0, 0)
			for p, scale := range intensity {
				if scale > 0 && first[p] == 1 {
					plane[p] *= scale
				}
			}
		}
		return nil
	}
}
