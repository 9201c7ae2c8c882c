// Package region holds the shapes that users draw on a picture, measures maps
// within them, and stores them as GeoJSON.
//
// Coordinates are in pixels from the top left, with y down, as in QuPath and
// ImageJ: pixel (x, y) covers the unit square from (x, y).
package region

import (
	"image"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Kind is how a region was drawn.
type Kind string

// The kinds. Their names are stored in files.
const (
	Rectangle Kind = "rectangle"
	Ellipse   Kind = "ellipse"
	Polygon   Kind = "polygon"
	Line      Kind = "line"
	Point     Kind = "point" // one or more, from another program
	Label     Kind = "label" // the pixels of one value in a label image; it has no outline
)

// Region is a named shape. Its points are never changed in place, so copies of
// it may be shared.
type Region struct {
	Name  string
	Class string // QuPath's classification
	Kind  Kind
	// Rings are the outline and then any holes; a line has one, which is open,
	// and each point has its own.
	Rings [][]r2.Vec

	parts  []int // the rings that begin a polygon's further outlines
	pixels []int // of a label
}

// Between returns the rectangle or ellipse with two opposite corners, or the
// line with two ends.
func Between(kind Kind, a, b r2.Vec) Region {
	ring := []r2.Vec{a, b}
	switch kind {
	case Rectangle:
		ring = []r2.Vec{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}}
	case Ellipse:
		const corners = 96
		ring = make([]r2.Vec, corners)
		for i := range ring {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
			ring[i] = r2.Vec{X: (a.X + b.X + cos*(b.X-a.X)) / 2, Y: (a.Y + b.Y + sin*(b.Y-a.Y)) / 2}
		}
	default:
	}
	return Region{Kind: kind, Rings: [][]r2.Vec{ring}}
}

// Moved returns the region shifted by an offset.
func (r Region) Moved(by r2.Vec) Region {
	return r.mapped(func(p r2.Vec) r2.Vec { return r2.Add(p, by) })
}

// mapped returns the region with each point moved, in their order.
func (r Region) mapped(move func(r2.Vec) r2.Vec) Region {
	r.Rings = slices.Clone(r.Rings)
	for i, ring := range r.Rings {
		r.Rings[i] = make([]r2.Vec, len(ring))
		for j, p := range ring {
			r.Rings[i][j] = move(p)
		}
	}
	return r
}

// Edges yields the straight pieces of the outline.
func (r Region) Edges() iter.Seq2[r2.Vec, r2.Vec] {
	return func(yield func(from, to r2.Vec) bool) {
		for _, ring := range r.Rings {
			for i, from := range ring {
				if (r.Kind != Line || i+1 < len(ring)) && !yield(from, ring[(i+1)%len(ring)]) {
					return
				}
			}
		}
	}
}

// crossings returns where the outline crosses the height y, from left to right.
func (r Region) crossings(xs []float64, y float64) []float64 {
	for a, b := range r.Edges() {
		if (a.Y <= y) != (b.Y <= y) {
			xs = append(xs, a.X+(y-a.Y)*(b.X-a.X)/(b.Y-a.Y))
		}
	}
	slices.Sort(xs)
	return xs
}

// Hits reports whether p is inside the region, or within reach of its outline.
func (r Region) Hits(p r2.Vec, reach float64) bool {
	for a, b := range r.Edges() {
		along, offset := r2.Sub(b, a), r2.Sub(p, a)
		t := min(1, max(0, r2.Dot(offset, along)/max(r2.Norm2(along), 1e-12)))
		if r2.Norm(r2.Sub(offset, r2.Scale(t, along))) <= reach {
			return true
		}
	}
	left, _ := slices.BinarySearch(r.crossings(nil, p.Y), p.X)
	return r.Kind != Line && left%2 == 1
}

// Pixels yields the pixels of a picture whose middles are inside the region or,
// for a line, those along it in order, one for each pixel of its length.
func (r Region) Pixels(picture image.Point) iter.Seq[int] {
	switch r.Kind {
	case Label:
		return slices.Values(r.pixels)
	case Line, Point:
		return func(yield func(int) bool) {
			for _, p := range r.path(picture) {
				if p >= 0 && !yield(p) {
					return
				}
			}
		}
	default:
		return r.inside(picture)
	}
}

func (r Region) inside(picture image.Point) iter.Seq[int] {
	return func(yield func(int) bool) {
		top, bottom := math.Inf(1), 0.0
		for p := range r.Edges() {
			top, bottom = min(top, p.Y), max(bottom, p.Y)
		}
		var xs []float64
		column := func(x float64) int { return int(math.Ceil(min(max(x-0.5, 0), float64(picture.X)))) }
		for y := int(min(max(top, 0), bottom)); y < min(picture.Y, int(bottom)+1); y++ {
			xs = r.crossings(xs[:0], float64(y)+0.5)
			for i := 0; i+1 < len(xs); i += 2 {
				for x, end := column(xs[i]), column(xs[i+1]); x < end; x++ {
					if !yield(y*picture.X + x) {
						return
					}
				}
			}
		}
	}
}

// path returns the pixel at each whole distance along the outline, or −1 where
// that is outside the picture.
func (r Region) path(picture image.Point) []int {
	const longest = 1 << 20
	var path []int
	distance := 0.0 // of the next sample along the edge in hand
	for a, b := range r.Edges() {
		if r.Kind == Point {
			path = append(path, pixelAt(a, picture))
		}
		length := r2.Norm(r2.Sub(b, a))
		for ; distance <= length && length > 0 && len(path) < longest; distance++ {
			path = append(path, pixelAt(r2.Add(a, r2.Scale(distance/length, r2.Sub(b, a))), picture))
		}
		distance -= length
	}
	return path
}

func pixelAt(p r2.Vec, picture image.Point) int {
	if pixel := image.Pt(int(math.Floor(p.X)), int(math.Floor(p.Y))); pixel.In(image.Rectangle{Max: picture}) {
		return pixel.Y*picture.X + pixel.X
	}
	return -1
}
