package region

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Handles are the points by which a region is reshaped: the corners of a
// rectangle or of an ellipse's box, or else every point of the outline.
func (r Region) Handles() []r2.Vec {
	points := slices.Concat(r.Rings...)
	if r.Kind != Rectangle && r.Kind != Ellipse {
		return points
	}
	low, high := points[0], points[0]
	for _, p := range points {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return Between(Rectangle, low, high).Rings[0]
}

// Reshaped returns the region with one handle in another place.
func (r Region) Reshaped(handle int, to r2.Vec) Region {
	if r.Kind == Rectangle || r.Kind == Ellipse {
		r.Rings, r.parts = Between(r.Kind, r.Handles()[(handle+2)%4], to).Rings, nil
		return r
	}
	return r.mapped(func(p r2.Vec) r2.Vec {
		if handle--; handle == -1 {
			return to
		}
		return p
	})
}
