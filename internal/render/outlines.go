package render

import (
	"image"
	"image/color"

	"quasiview/internal/measure/region"
)

// Outline is a region as it is drawn.
type Outline struct {
	region.Region
	Selected bool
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
				d.line(at.ToScreen(from), at.ToScreen(to), p)
				if from.Y < top.Y {
					top = from
				}
			}
		}
		if corner := at.ToScreen(top); o.Name != "" && len(d.Panes) <= 3 {
			d.tag(o.Name, image.Pt(int(corner.X)+d.px(3), max(int(corner.Y)-d.px(8), at.Area.Min.Y+d.px(14))), alignLeft, at.Area)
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
