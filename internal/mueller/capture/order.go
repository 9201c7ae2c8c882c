package capture

import (
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Order is that of a pixel's 16 values in the file.
type Order string

// The orders.
const (
	RowMajor    Order = "row-major"
	ColumnMajor Order = "column-major"
)

// Explained spells the order out.
func (o Order) Explained() string {
	return map[Order]string{RowMajor: "row-major (M11, M12, …)", ColumnMajor: "column-major (M11, M21, …)"}[o]
}

// Apply puts planes that were read as row-major in their right places.
func (o Order) Apply(f *lupchipman.Frame) {
	if o != ColumnMajor {
		return
	}
	parallel.For(16, func(e int) {
		if e/4 >= e%4 {
			return
		}
		var spare [2048]float32
		for a, b := f.Plane(e/4, e%4), f.Plane(e%4, e/4); len(a) > 0; {
			n := copy(spare[:], a)
			a, b = a[copy(a, b[:n]):], b[copy(b, spare[:n]):]
		}
	})
}
