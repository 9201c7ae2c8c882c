package render

import (
	"cmp"
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Viewport is the part of the picture that every pane shows. The zero value
// fits the whole picture. Picture coordinates have y down, and pixel (x, y)
// covers the unit square from (x, y).
type Viewport struct {
	Zoom   float64 // screen pixels to the width of a picture pixel
	Center r2.Vec
}

// Placement ties a pane on the screen to the picture.
type Placement struct {
	Area    image.Rectangle
	Clip    image.Rectangle // the part of Area to draw in
	Picture image.Point     // its size
	Viewport
	aspect float64 // a pixel's height over its width; zero means 1
}

func vec(p image.Point) r2.Vec { return r2.Vec{X: float64(p.X), Y: float64(p.Y)} }

func middle(r image.Rectangle) r2.Vec { return r2.Scale(0.5, vec(r.Min.Add(r.Max))) }

// steps is the size of a picture pixel on the screen, at a zoom.
func (p Placement) steps(zoom float64) r2.Vec { return r2.Vec{X: zoom, Y: zoom * cmp.Or(p.aspect, 1)} }

// fitZoom is the zoom at which the whole picture just fits.
func (p Placement) fitZoom() float64 {
	return zoomToFit(r2.Vec{X: float64(p.Picture.X), Y: float64(p.Picture.Y) * p.steps(1).Y}, p.Area.Size())
}

func zoomToFit(extent r2.Vec, room image.Point) float64 {
	return max(1e-6, min(float64(room.X)/extent.X, float64(room.Y)/extent.Y))
}

// With returns the placement for a viewport, kept from leaving the picture.
func (p Placement) With(v Viewport) Placement {
	if v.Zoom == 0 {
		v.Zoom = p.fitZoom()
	}
	keep := func(center, step float64, screen, picture int) float64 {
		half := min(float64(screen)/step, float64(picture)) / 2
		return min(max(center, half), float64(picture)-half)
	}
	p.Viewport = Viewport{v.Zoom, r2.Vec{X: keep(v.Center.X, v.Zoom, p.Area.Dx(), p.Picture.X), Y: keep(v.Center.Y, p.steps(v.Zoom).Y, p.Area.Dy(), p.Picture.Y)}}
	return p
}

// ToPicture converts a point on the screen.
func (p Placement) ToPicture(screen r2.Vec) r2.Vec {
	offset, step := r2.Sub(screen, middle(p.Area)), p.steps(p.Zoom)
	return r2.Add(p.Center, r2.Vec{X: offset.X / step.X, Y: offset.Y / step.Y})
}

// ToScreen converts a point in the picture.
func (p Placement) ToScreen(picture r2.Vec) r2.Vec {
	offset, step := r2.Sub(picture, p.Center), p.steps(p.Zoom)
	return r2.Add(middle(p.Area), r2.Vec{X: offset.X * step.X, Y: offset.Y * step.Y})
}

// DividerX is where Swipe's divider stands on the screen.
func (p Placement) DividerX(share float64) int { return p.Area.Min.X + int(share*float64(p.Area.Dx())) }

// covered is the part of the pane that the picture covers.
func (p Placement) covered() image.Rectangle {
	round := func(v r2.Vec) image.Point { return image.Pt(int(math.Round(v.X)), int(math.Round(v.Y))) }
	return image.Rectangle{Min: round(p.ToScreen(r2.Vec{})), Max: round(p.ToScreen(vec(p.Picture)))}.Intersect(p.Clip)
}

// pixel is the picture's pixel nearest to the middle of a screen pixel.
func (p Placement) pixel(screen image.Point) image.Point {
	at := p.ToPicture(r2.Add(vec(screen), r2.Vec{X: 0.5, Y: 0.5}))
	return image.Pt(min(max(int(at.X), 0), p.Picture.X-1), min(max(int(at.Y), 0), p.Picture.Y-1))
}
