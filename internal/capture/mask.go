package capture

import (
	"fmt"
	"slices"

	"quasiview/internal/ndarray"
)

// ReadMask reads a picture of that size from a file of named arrays. Whatever
// is not zero is true.
func ReadMask(path, key string, size Size) ([]bool, error) {
	var opened files
	defer opened.close()
	f, err := opened.add(path)
	if err != nil {
		return nil, named(path, err)
	}
	arrays, err := f.arrays()
	a, _ := findArray(arrays, key)
	if err == nil && !slices.Equal(a.Shape, ndarray.Shape{size.Height, size.Width}) {
		err = fmt.Errorf("it has no array %q of %v pixels; give the truth of this stack", key, size)
	}
	if err != nil {
		return nil, named(path, err)
	}
	if a.Type.Kind == ndarray.Bool {
		a.Type.Kind = ndarray.Uint
	}
	values, err := ndarray.Values[float32](a)
	mask := make([]bool, len(values))
	for p, v := range values {
		mask[p] = v != 0
	}
	return mask, named(path, err)
}
