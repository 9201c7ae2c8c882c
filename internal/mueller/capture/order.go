package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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

// Short is the order as --order takes it.
func (o Order) Short() string { return strings.TrimSuffix(string(o), "-major") }

// Swapped is the other order.
func (o Order) Swapped() Order {
	if o == ColumnMajor {
		return RowMajor
	}
	return ColumnMajor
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

// evidence is what a file says of its order. The values cannot say it.
type evidence struct {
	order Order
	from  string // empty if order is a mere custom, or unknown
	// named says that each value comes with its row and its column.
	named bool
}

var (
	byAxes  = evidence{RowMajor, "its axes of 4×4", true}
	byNames = evidence{RowMajor, "the names of its elements", true}
)

// Reading is an order, with how it came to be chosen.
type Reading struct {
	Order Order
	// Unsaid means that the file does not say.
	Unsaid bool
}

// Reading settles the order of the 16 values. Without evidence it is the user's,
// or else row-major, but for raw intensities and the key nM, where it is HORAO's.
func (s *Image) Reading(raw bool, o Options) Reading {
	r := Reading{Order: s.evidence.order}
	if s.evidence.from == "" {
		usual := RowMajor
		if raw {
			usual = ColumnMajor
		}
		r = Reading{cmp.Or(o.order(), r.Order, usual), true}
	}
	if o.Transpose {
		r.Order = r.Order.Swapped()
	}
	return r
}

func (o Options) order() Order {
	if o.Order == "" {
		return ""
	}
	return Order(o.Order + "-major")
}

// CheckOrder warns of an --order that the file overrules.
func (s *Image) CheckOrder(o Options) {
	if e := s.evidence; e.from != "" && o.Order != "" && o.order() != e.order {
		s.Warnings = append(s.Warnings, fmt.Sprintf("--order %s is not applied, because it is %s by %s; --transpose swaps that", o.Order, e.order, e.from))
	}
}

// followLabels takes the order from pages that are named after the elements.
func (s *Image) followLabels(labels []string) {
	if len(labels) < 16 {
		return
	}
	labels = labels[:16]
	sets := findElementSets(labels)
	if len(sets) != 1 || len(sets[0].missing) > 0 {
		return
	}
	var pages [16]int
	for e, name := range sets[0].names {
		pages[e] = slices.Index(labels, name)
	}
	s.evidence = evidence{RowMajor, "the labels of its pages", true}
	if pages == [16]int{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15} {
		s.evidence.order = ColumnMajor
	} else if !slices.IsSorted(pages[:]) {
		var stored []float32
		s.then(func(f *lupchipman.Frame, _ int) error {
			stored = append(stored[:0], f.Data...)
			for e, page := range pages {
				copy(f.Plane(e/4, e%4), stored[page*f.Pixels():])
			}
			return nil
		})
	}
}
