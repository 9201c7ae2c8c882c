package lupchipman

import (
	"quasiview/quasisvd"
)

// DefaultTolerance is how far below zero an eigenvalue of a physical pixel's
// coherency matrix may lie, as a share of M11.
const DefaultTolerance = 1e-4

// Options say how to decompose. The zero value gives the exact maps.
type Options struct {
	Method quasisvd.Method
	// Factors asks for the retarder and for the factors that the model has.
	Factors bool
	// Tolerance replaces DefaultTolerance unless it is zero.
	Tolerance float64
	// Progress, if set, hears from slow engines how many more pixels are done.
	// It may be called from several goroutines at once.
	Progress func(pixels int)
}

// PhysicalTolerance is the tolerance in force.
func (o Options) PhysicalTolerance() float64 {
	if o.Tolerance == 0 {
		return DefaultTolerance
	}
	return o.Tolerance
}
