package lupchipman

import (
	"errors"
	"fmt"

	"quasiview/internal/sys/memory"
)

// Result holds the maps of a frame. Every array consists of whole planes.
type Result struct {
	Width, Height int
	Data          []float32 // a plane for each Map
	Valid         []bool

	// These are empty unless Options.Factors is set and the model has them.
	// A 3×3 matrix is nine planes, row by row.
	Retarder, X, D, Y []float32
}

// Pixels is the number of pixels.
func (r *Result) Pixels() int { return r.Width * r.Height }

// Plane returns one map.
func (r *Result) Plane(m Map) []float32 { return r.Data[int(m)*r.Pixels():][:r.Pixels()] }

// Prepare checks a request and sizes r for it, reusing its memory where it
// can. Every engine begins with it.
func (r *Result) Prepare(f *Frame, o Options) error {
	n := f.Pixels()
	if f.Width < 1 || f.Height < 1 || len(f.Data) != 16*n || len(f.Saturated) != 0 && len(f.Saturated) != n {
		return errors.New("the frame is empty, or its data does not match its size")
	}
	if !(o.Tolerance >= 0 && o.Tolerance <= 1) {
		return fmt.Errorf("the tolerance %g is out of range; choose one between 0 and 1", o.Tolerance)
	}
	if err := o.Method.Check(3); err != nil {
		return err
	}
	factor := func(s []float32, planes int, present bool) []float32 {
		if o.Factors && present {
			return memory.Resized(s, planes*n)
		}
		return s[:0]
	}
	model := o.Method.Model
	*r = Result{
		Width: f.Width, Height: f.Height, Data: memory.Resized(r.Data, len(maps)*n), Valid: memory.Resized(r.Valid, n),
		Retarder: factor(r.Retarder, 9, model.HasRotation()), D: factor(r.D, 3, model.HasValues()),
		X: factor(r.X, 9, model.HasVectors()), Y: factor(r.Y, 9, model.HasVectors()),
	}
	return nil
}

// ExcludeSaturated makes the frame's clipped pixels invalid. Every engine ends with it.
func (r *Result) ExcludeSaturated(f *Frame) {
	for p, clipped := range f.Saturated {
		if clipped {
			r.Valid[p] = false
		}
	}
}

// ValidShare is the share of the pixels that are valid.
func (r *Result) ValidShare() float64 {
	count := 0
	for _, valid := range r.Valid {
		if valid {
			count++
		}
	}
	return float64(count) / float64(len(r.Valid))
}
