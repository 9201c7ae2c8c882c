package capture

import (
	"slices"

	"quasiview/internal/format/ndarray"
)

// Layout is the order of an array's axes, after any leading frame axis.
type Layout string

// The layouts. The zero value asks for the layout to be found.
const (
	layoutHW44 Layout = "hw44"
	layout44HW Layout = "44hw"
	layoutHW16 Layout = "hw16"
	layout16HW Layout = "16hw"
)

// Layouts lists every layout.
func Layouts() []Layout { return []Layout{layoutHW44, layout44HW, layoutHW16, layout16HW} }

// role says what an axis counts.
type role uint8

const (
	frameAxis role = iota
	yAxis
	upwardAxis // y, counted from the bottom
	xAxis
	rowAxis // of the matrix
	columnAxis
)

type axis struct {
	role   role
	length int
}

// axes names the axes of an array in this layout, in the order in which they
// vary in the file, slowest first. It is nil if the shape does not fit.
func (l Layout) axes(a ndarray.Array) []axis {
	elements, shape := ndarray.Shape{4, 4}, a.Shape
	matrix := []axis{{rowAxis, 4}, {columnAxis, 4}}
	if l == layoutHW16 || l == layout16HW {
		elements = ndarray.Shape{16}
		if a.Fortran {
			slices.Reverse(matrix) // Within one axis, the column is always the faster.
		}
	}
	var axes []axis
	if len(shape) == len(elements)+3 {
		axes, shape = []axis{{frameAxis, shape[0]}}, shape[1:]
	}
	switch n := len(elements); {
	case len(shape) != n+2:
		return nil
	case (l == layoutHW44 || l == layoutHW16) && slices.Equal(shape[2:], elements):
		axes = slices.Concat(axes, []axis{{yAxis, shape[0]}, {xAxis, shape[1]}}, matrix)
	case (l == layout44HW || l == layout16HW) && slices.Equal(shape[:n], elements):
		axes = slices.Concat(axes, matrix, []axis{{yAxis, shape[n]}, {xAxis, shape[n+1]}})
	default:
		return nil
	}
	if a.Fortran {
		slices.Reverse(axes)
	}
	return axes
}
