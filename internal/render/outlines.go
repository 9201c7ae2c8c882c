package render

import (
	"image"
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
)

// Outline is a region as it is drawn.
type Outline struct {
	region.Region
	Selected bool
	Editable bool // While it is selected, it has handles.
}

var yellow = color.RGBA{R: 255, G: 224, B: 40, A: 255}

// outlines are light on dark, so that they show on any map.
func (d drawing) outlines(at Placement) {
	for _, o := range d.Outlines {
		ink, top := white, o.Rings[0][0]
		if o.Selected {
			ink = yellow
		}
		for _, p := range []pen{{float64(d.px(3.5)), black, at.Area}, {float64(d.px(1.5)), ink, at.Area}} {
			for from, to := range o.Edges() {
				if o.Kind == region.Point {
					d.cross(at.ToScreen(from), p)
				} else {
					d.line(at.ToScreen(from), at.ToScreen(to), p)
				}
				if from.Y < top.Y {
					top = from
				}
			}
		}
		if o.Selected && o.Editable && o.Kind != region.Point {
			d.handles(o.Handles(), at)
		}
		if corner := at.ToScreen(top); o.Name != "" && len(d.Panes) <= 3 {
			d.tag(o.Name, image.Pt(int(corner.X)+d.px(3), max(int(corner.Y)-d.px(8), at.Area.Min.Y+d.px(14))), alignLeft, at.Area)
		}
	}
}

func (d drawing) cross(center r2.Vec, p pen) {
	for _, arm := range []r2.Vec{{X: float64(d.px(5))}, {Y: float64(d.px(5))}} {
		d.line(r2.Sub(center, arm), r2.Add(center, arm), p)
	}
}

// handles leaves out those that would hide a finely traced outline.
func (d drawing) handles(points []r2.Vec, at Placement) {
	var last r2.Vec
	for i, p := range points {
		if p = at.ToScreen(p); i == 0 || r2.Norm(r2.Sub(p, last)) > float64(d.px(12)) {
			box := image.Rect(int(p.X), int(p.Y), int(p.X)+1, int(p.Y)+1).Inset(-d.px(4))
			d.fill(box.Intersect(at.Area), black)
			d.fill(box.Inset(d.px(1)).Intersect(at.Area), yellow)
			last = p
		}
	}
}

// tag writes white on black, if it fits within clip.
func (d drawing) tag(text string, at image.Point, align alignment, clip image.Rectangle) {
	style := d.style(12, white, align)
	text = style.fit(text, d.px(180))
	left := at.X - style.width(text)*int(align)/2
	if box := image.Rect(left-d.px(3), at.Y-d.px(13), left+style.width(text)+d.px(3), at.Y+d.px(4)); box.In(clip) {
		d.fill(box, black)
		d.text(text, at, style)
	}
}
