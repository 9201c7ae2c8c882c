package capture

import (
	"quasiview/lupchipman"
)

// Order is that of a pixel's 16 values in the file.
type Order string

// The orders.
const (
	RowMajor    Order = "row-major"
	ColumnMajor Order = "column-major"
)

// explained spells the order out.
func (o Order) explained() string {
	return map[Order]string{RowMajor: "row-major (M11, M12, …)", ColumnMajor: "column-major (M11, M21, …)"}[o]
}

// apply puts planes that were read as row-major in their right places.
func (o Order) apply(f *lupchipman.Frame) {
	if o != ColumnMajor {
		return
	}
	var spare [2048]float32
	for i := range 4 {
		for j := range i {
			for a, b := f.Plane(i, j), f.Plane(j, i); len(a) > 0; {
				n := copy(spare[:], a)
				a, b = a[copy(a, b[:n]):], b[copy(b, spare[:n]):]
			}
		}
	}
}
