package lupchipman

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/sys/parallel"
	"quasiview/quasisvd"
)

// Decompose fills dst with the maps of f, on all cores. It stops early, with
// the context's error, when ctx is cancelled.
func Decompose(ctx context.Context, dst *Result, f *Frame, o Options) error {
	if err := dst.Prepare(f, o); err != nil {
		return err
	}
	const chunk = 256
	err := parallel.Try((f.Pixels()+chunk-1)/chunk, func(i int) error {
		start, end := i*chunk, min(f.Pixels(), (i+1)*chunk)
		for p := start; p < end; p++ {
			pixel, err := f.At(p).Decompose(o)
			if err != nil {
				return fmt.Errorf("pixel (%d, %d): %w", p%f.Width, p/f.Width, err)
			}
			dst.store(p, &pixel)
		}
		if o.Progress != nil {
			o.Progress(end - start)
		}
		return ctx.Err()
	})
	dst.ExcludeSaturated(f)
	return err
}

func (r *Result) store(p int, pixel *Pixel) {
	scatter := func(planes []float32, values []float64) {
		for i := range len(planes) / r.Pixels() {
			value := math.NaN()
			if values != nil {
				value = values[i]
			}
			planes[i*r.Pixels()+p] = float32(value)
		}
	}
	r.Valid[p] = pixel.Valid
	scatter(r.Data, pixel.values[:])
	scatter(r.Retarder, elements(pixel.Factors.R))
	scatter(r.X, elements(pixel.Factors.X))
	scatter(r.D, pixel.Factors.D)
	scatter(r.Y, elements(pixel.Factors.Y))
}

func elements(m *mat.Dense) []float64 {
	if m == nil {
		return nil
	}
	return m.RawMatrix().Data
}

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
