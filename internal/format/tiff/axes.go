package tiff

import (
	"slices"

	"quasiview/internal/format/ndarray"
)

// setSize is the number of pages that make a frame: the values of a 4×4 matrix.
const setSize = 16

// axis is one along which pages are stacked.
type axis struct {
	name   byte // C, Z or T, or I for whole images
	length int
	stride int // in pages
}

// axes are a stack's, slowest first.
type axes []axis

func (a axes) shape() (shape ndarray.Shape) {
	for _, x := range a {
		shape = append(shape, x.length)
	}
	return shape
}

// arrange puts the pages of each frame together, whatever their order in the
// file. It returns the stack's shape, and the page at each of its places.
func (a axes) arrange() (ndarray.Shape, []int) {
	a, stride := slices.Clone(a), 1
	for i := len(a) - 1; i >= 0; i-- {
		a[i].stride, stride = stride, stride*a[i].length
	}
	a = slices.DeleteFunc(a, func(x axis) bool { return x.length == 1 })
	find := func(name byte) int { return slices.IndexFunc(a, func(x axis) bool { return x.name == name }) }
	last := func(i int) { a = slices.Concat(a[:i], a[i+1:], a[i:i+1]) }
	c, z, t := find('C'), find('Z'), find('T')
	switch {
	case len(a) == 2 && a[0].length == 4 && a[1].length == 4:
	case c >= 0 && z >= 0 && a[c].length == 4 && a[z].length == 4:
		last(min(c, z))
		last(max(c, z) - 1)
	case c >= 0: // Sixteen frames of some other number of channels are not a set.
		last(c)
	case z >= 0 && a[z].length == setSize:
		last(z)
	case t >= 0 && a[t].length == setSize:
		last(t)
	}
	pages := []int{0}
	for _, x := range a {
		inner := make([]int, 0, len(pages)*x.length)
		for _, page := range pages {
			for i := range x.length {
				inner = append(inner, page+i*x.stride)
			}
		}
		pages = inner
	}
	shape := a.shape()
	if len(shape) > 2 && shape[len(shape)-1] == setSize {
		shape = ndarray.Shape{len(pages) / setSize, setSize}
	}
	return shape, pages
}

// framePages is the number of pages in one frame of a stack.
func framePages(stack ndarray.Shape) int {
	switch n := len(stack); {
	case n == 0:
		return 1
	case n >= 2 && stack[n-2] == 4 && stack[n-1] == 4:
		return setSize
	default:
		return stack[n-1]
	}
}
