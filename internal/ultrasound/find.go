package ultrasound

import (
	"fmt"
	"slices"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
)

// partNames are what the real and the imaginary part are called, in any part of a name.
var partNames = [][2]string{{"i", "q"}, {"re", "im"}, {"real", "imag"}, {"real", "imaginary"}, {"inphase", "quadrature"}, {"in_phase", "quadrature"}}

// Stacks picks out the arrays that could be recordings. Singleton axes beyond
// three are dropped, and I and Q that are stored apart become one complex array.
func Stacks(arrays []ndarray.Array) []ndarray.Array {
	var stacks []ndarray.Array
	for _, a := range arrays {
		for len(a.Shape) > 3 && slices.Contains(a.Shape, 1) {
			i := slices.Index(a.Shape, 1)
			a.Shape = slices.Concat(a.Shape[:i], a.Shape[i+1:])
		}
		if format.IsStack(a) {
			stacks = append(stacks, a)
		}
	}
	var joined []string
	for i, a := range stacks {
		if k := slices.IndexFunc(stacks, func(b ndarray.Array) bool { return areParts(a, b) }); k >= 0 {
			imaginary := stacks[k]
			stacks[i].Imaginary, joined = &imaginary, append(joined, imaginary.Name)
		}
	}
	return slices.DeleteFunc(stacks, func(a ndarray.Array) bool { return slices.Contains(joined, a.Name) })
}

// areParts reports whether a is the real part and b the imaginary part of one stack.
func areParts(a, b ndarray.Array) bool {
	if !format.IsReal(a) || !format.IsReal(b) || !slices.Equal(a.Shape, b.Shape) {
		return false
	}
	name, other := strings.ToLower(a.Name), strings.ToLower(b.Name)
	for i := range name {
		for _, part := range partNames {
			if rest, found := strings.CutPrefix(name[i:], part[0]); found && name[:i]+part[1]+rest == other {
				return true
			}
		}
	}
	return false
}

// Choose returns the stack that a key names, by either of its parts, or with no
// key the only one.
func Choose(arrays []ndarray.Array, key string) (ndarray.Array, error) {
	stacks := Stacks(arrays)
	named, found := format.FindArray(arrays, key)
	var names []string
	for _, a := range stacks {
		if found && (a.Name == named.Name || a.Imaginary != nil && a.Imaginary.Name == named.Name) {
			return a, nil
		}
		names = append(names, a.Name)
	}
	switch {
	case len(stacks) == 0:
		return ndarray.Array{}, fmt.Errorf("it holds %s, not a stack; save real or complex samples of shape (depth, width, frames)", format.Inventory(arrays))
	case key != "":
		return ndarray.Array{}, fmt.Errorf("it has no stack %q, only %s; correct --key", key, format.Inventory(stacks))
	case len(stacks) > 1:
		return ndarray.Array{}, &format.Ambiguity{Question: "it holds more than one array that could be the stack", Setting: "key", Choices: names}
	}
	return stacks[0], nil
}
