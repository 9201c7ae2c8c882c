package render

import (
	"image"
	"image/color"
)

// drawing is a sheet on a surface.
type drawing struct {
	*Sheet
	surface
}

// Draw paints the sheet over the whole of dst, whose corner is the origin.
func (s *Sheet) Draw(dst *image.RGBA) { drawing{s, raster{dst}}.draw(dst.Rect.Max) }

func (d drawing) draw(size image.Point) {
	if !d.bare {
		d.fill(image.Rectangle{Max: size}, d.Theme.Paper)
	}
	bottom := 0
	for i, p := range d.Placements(size) {
		if d.pane(d.Panes[i], p); i == 0 { // All share the zoom.
			d.scaleBar(p)
		}
		bottom = p.Area.Max.Y + d.paneLegendRoom() + d.px(margin/2)
	}
	d.legends(size.X, bottom)
	d.caption(size)
	d.spectrum(size)
	d.banner(size)
}

func (d drawing) pane(pane Pane, p Placement) {
	d.title(pane, p.Area)
	d.layer(pane, p)
	if d.outlines(p); pane.Legend != nil {
		d.bar(pane.Legend.Scale, image.Rect(p.Area.Min.X, p.Area.Max.Y+d.px(5), p.Area.Max.X, p.Area.Max.Y+d.px(13)))
	}
}

func (d drawing) layer(pane Pane, p Placement) {
	covered := p.covered()
	columns, above := make([]int, covered.Dx()), -1
	for i := range columns {
		columns[i] = p.pixel(covered.Min.Add(image.Pt(i, 0))).X
	}
	var plain []color.RGBA // the last row before its hatching; empty if it needs none
	d.picture(covered, func(row []color.RGBA, screenY int) bool {
		switch y := p.pixel(image.Pt(0, screenY)).Y; {
		case y != above:
			above, plain = y, plain[:0]
			if pane.Layer(row, y*d.Picture.X, columns); !mayHoldInvalid(row) {
				return true
			}
			plain = append(plain, row...)
		case len(plain) == 0:
			return false
		default:
			copy(row, plain)
		}
		d.hatch(row, image.Pt(covered.Min.X, screenY))
		return true
	})
	if pane.decorate != nil {
		pane.decorate(d, p)
	}
}
