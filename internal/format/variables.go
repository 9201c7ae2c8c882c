package format

import (
	"fmt"
	"slices"
	"strings"

	"quasiview/internal/format/ndarray"
)

// LeafName is an array's name without the groups or structs that it is in.
func LeafName(a ndarray.Array) string {
	if slash := strings.LastIndex(a.Name, "/"); slash >= 0 {
		return a.Name[slash+1:]
	}
	return a.Name[strings.LastIndex(a.Name, ".")+1:]
}

// FindArray returns the array of that name, or the only field of that name.
func FindArray(arrays []ndarray.Array, key string) (ndarray.Array, bool) {
	path := strings.TrimPrefix(key, "/")
	for _, name := range []string{key, path, strings.ReplaceAll(path, "/", ".")} { // To h5py, a struct is a group.
		if i := slices.IndexFunc(arrays, func(a ndarray.Array) bool { return a.Name == name }); i >= 0 {
			return arrays[i], true
		}
	}
	fields := slices.DeleteFunc(slices.Clone(arrays), func(a ndarray.Array) bool { return LeafName(a) != key })
	if len(fields) != 1 {
		return ndarray.Array{}, false
	}
	return fields[0], true
}

// Inventory lists arrays for a message.
func Inventory(arrays []ndarray.Array) string {
	if len(arrays) == 0 {
		return "no numeric arrays"
	}
	var found []string
	for _, a := range arrays {
		text := Describe(a)
		if a.Name != "" {
			text = fmt.Sprintf("%q %s", a.Name, text)
		}
		found = append(found, text)
	}
	return Listed(found)
}

// Describe gives an array's type and shape.
func Describe(a ndarray.Array) string {
	if a.Imaginary != nil {
		return fmt.Sprint("complex ", a.Shape)
	}
	return fmt.Sprint(a.Type, " ", a.Shape)
}

// IsReal reports whether an array holds real numbers.
func IsReal(a ndarray.Array) bool { return a.Type.IsReal() && a.Imaginary == nil }

// IsStack reports whether an array has three axes of real or complex numbers.
func IsStack(a ndarray.Array) bool {
	number := a.Type
	if number.Kind == ndarray.Complex {
		number.Kind, number.Size = ndarray.Float, number.Size/2
	}
	return len(a.Shape) == 3 && number.IsReal()
}

// ReadMask reads a picture of that size from a file of named arrays. Whatever
// is not zero is true.
func ReadMask(path, key string, size Size) ([]bool, error) {
	var opened Files
	defer opened.Close()
	f, err := opened.Open(path)
	if err != nil {
		return nil, Named(path, err)
	}
	arrays, err := f.Arrays()
	a, _ := FindArray(arrays, key)
	if err == nil && !slices.Equal(a.Shape, ndarray.Shape{size.Height, size.Width}) {
		err = fmt.Errorf("it has no array %q of %v pixels; give the truth of this stack", key, size)
	}
	if err != nil {
		return nil, Named(path, err)
	}
	if a.Type.Kind == ndarray.Bool {
		a.Type.Kind = ndarray.Uint
	}
	values, err := ndarray.Values[float32](a)
	mask := make([]bool, len(values))
	for p, v := range values {
		mask[p] = v != 0
	}
	return mask, Named(path, err)
}
