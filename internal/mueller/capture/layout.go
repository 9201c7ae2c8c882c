package capture

import (
	"slices"
	"strings"

	"quasiview/internal/format/ndarray"
)

// Layout is the order of an array's axes: h and w for the image, 44 or 16 for the
// matrix, and n for a list of matrices. Frames come first, or last as t.
type Layout string

// The layouts. The zero value asks for the layout to be found.
const (
	layoutHW44 Layout = "hw44"
	layout44HW Layout = "44hw"
	layoutHW16 Layout = "hw16"
	layout16HW Layout = "16hw"
)

// usualLayouts are taken where the values do not speak for another.
var usualLayouts = []Layout{layoutHW44, layout44HW, layoutHW16, layout16HW}

// allLayouts lists every layout.
func allLayouts() []Layout {
	return append(slices.Clip(usualLayouts), "hw44t", "44hwt", "hw16t", "16hwt", "n44", "44n", "n16", "16n")
}

func (l Layout) flat() bool       { return strings.Contains(string(l), "16") }
func (l Layout) framesLast() bool { return strings.HasSuffix(string(l), "t") }
func (l Layout) list() bool       { return strings.Contains(string(l), "n") }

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
	letters := strings.NewReplacer("44", "rc", "16", "e").Replace(string(l))
	if len(a.Shape) == len(letters)+1 && !l.framesLast() && !l.list() {
		letters = "t" + letters
	}
	if len(a.Shape) != len(letters) {
		return nil
	}
	var groups [][]axis
	for i, letter := range letters {
		length := a.Shape[i]
		if wanted := map[rune]int{'r': 4, 'c': 4, 'e': 16}[letter]; wanted != 0 && length != wanted {
			return nil
		}
		groups = append(groups, map[rune][]axis{
			't': {{frameAxis, length}}, 'h': {{yAxis, length}}, 'w': {{xAxis, length}}, 'n': {{yAxis, 1}, {xAxis, length}},
			'r': {{rowAxis, 4}}, 'c': {{columnAxis, 4}}, 'e': {{rowAxis, 4}, {columnAxis, 4}},
		}[letter])
	}
	if a.Fortran {
		slices.Reverse(groups) // Within one axis, the column is always the faster.
	}
	return slices.Concat(groups...)
}
