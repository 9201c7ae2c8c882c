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

var errFinishedMaps = errors.New("it holds finished maps, not Mueller matrices; open the capture that they were made from")

// storedVariables picks the capture among a file's named arrays.
func storedVariables(arrays []ndarray.Array, kind format.Kind, o Options) (*Image, error) {
	if holdsCalibration(arrays) {
		return nil, errors.New("it is a calibration; give it to --calibration, and open the intensities that it belongs to")
	}
	keys, sets := candidates(arrays)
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
		return nil, errFinishedMaps
	case slices.ContainsFunc(arrays, isTelling):
		a := arrays[slices.IndexFunc(arrays, isTelling)]
		return nil, fmt.Errorf("%s: %w", a.Name, wrongShape(a, kind))
	default:
		return nil, fmt.Errorf("it holds no Mueller matrices (it has %s); %s", format.Inventory(arrays), shapesAdvice)
	}
	if a, found := format.FindArray(arrays, key); found && a.Unreadable != nil {
		return nil, a.Unreadable
	} else if found {
		key = a.Name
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
	if err != nil {
		return nil, err
	}
	return s, s.adoptSiblings(a, arrays)
}

// isTelling reports whether wrongShape has something particular to say.
func isTelling(a ndarray.Array) bool { return partialShape(a) != "" || format.IsStack(a) }

// candidates names what could be the capture. Lists of matrices count only
// where there is no image, and bare tables only where there is nothing else.
func candidates(arrays []ndarray.Array) (keys []string, sets []*elementSet) {
	var planes, lists, tables []string
	for _, a := range arrays {
		layouts := layoutsOf(a)
		switch {
		case len(a.Shape) == 2 && format.IsReal(a):
			if planes = append(planes, a.Name); len(layouts) > 0 || slices.Equal(a.Shape, ndarray.Shape{4, 4}) {
				tables = append(tables, a.Name)
			}
		case slices.ContainsFunc(layouts, func(l Layout) bool { return !l.list() }):
			keys = append(keys, a.Name)
		case len(layouts) > 0:
			lists = append(lists, a.Name)
		}
	}
	sets = findElementSets(planes)
	for _, set := range sets {
		if len(set.missing) == 0 || len(keys) == 0 {
			keys = append(keys, set.key)
		}
	}
	for _, weaker := range [][]string{lists, tables} {
		if len(keys) == 0 {
			keys = weaker
		}
	}
	return keys, sets
}
