package capture

import (
	"errors"
	"fmt"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/lupchipman"
)

// horaoKey names the normalised matrices in HORAO's MM.npz, where the factors
// and the intensities beside them have the same shape.
const horaoKey = "nM"

// storedVariables picks the capture among a file's named arrays.
func storedVariables(arrays []ndarray.Array, kind format.Kind, o Options) (*Image, error) {
	var keys, images []string
	for _, a := range arrays {
		if len(layoutsOf(a)) > 0 {
			keys = append(keys, a.Name)
		} else if len(a.Shape) == 2 && format.IsReal(a) {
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
	switch horao, isHORAO := format.FindArray(arrays, horaoKey); {
	case key != "":
	case isHORAO && slices.Contains(keys, horao.Name):
		key = horao.Name
	case len(keys) == 1:
		key = keys[0]
	case len(keys) > 1:
		return nil, &format.Ambiguity{Question: "it holds more than one array that could be the capture", Setting: "key", Choices: keys}
	case slices.ContainsFunc(arrays, func(a ndarray.Array) bool { return format.LeafName(a) == lupchipman.Azimuth.String() }):
		return nil, errors.New("it holds finished maps, not Mueller matrices; open the capture that they were made from")
	default:
		return nil, fmt.Errorf("it holds no Mueller matrices, only %s; %s", format.Inventory(arrays), shapesAdvice)
	}
	if set := findSet(sets, key); set != nil {
		return storedElements(set, kind, func(e int) (ndarray.Array, error) {
			a, _ := format.FindArray(arrays, set.names[e])
			return a, nil
		})
	}
	a, found := format.FindArray(arrays, key)
	if !found {
		return nil, fmt.Errorf("it has no array %q, only %s; correct --key", key, format.Inventory(arrays))
	}
	s, err := FromArray(a, kind, o)
	if m11, found := format.FindArray(arrays, "M11"); err == nil && found && s.horao {
		s.restoreIntensity(m11)
	}
	return s, err
}

// restoreIntensity multiplies normalised matrices by their M11, if that fits them.
func (s *Image) restoreIntensity(m11 ndarray.Array) {
	if !format.IsReal(m11) || s.Frames != 1 || !slices.Equal(m11.Shape, ndarray.Shape{s.Height, s.Width}) {
		return
	}
	normalized := s.Read
	s.Read = func(dst *lupchipman.Frame, index int) error {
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
