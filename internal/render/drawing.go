package render

import (
	"image"
	"image/color"
	"image/png"
	"io"
)

// drawing is a sheet on a surface.
type drawing struct {
	*Sheet
	surface
}

func (d drawing) style(size float64, c color.RGBA, align alignment) textStyle {
	return textStyle{size: d.px(size), color: c, align: align}
}

// Draw paints the sheet over the whole of dst, whose corner is the origin.
func (s *Sheet) Draw(dst *image.RGBA) { drawing{s, raster{dst}}.draw(dst.Rect.Max) }

// WritePNG writes the sheet at that size.
func (s *Sheet) WritePNG(w io.Writer, size image.Point) error {
	picture := image.NewRGBA(image.Rectangle{Max: size})
	s.Draw(picture)
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

func (d drawing) draw(size image.Point) {
	d.fill(image.Rectangle{Max: size}, d.Theme.Paper)
	bottom := 0
	for i, p := range d.Placements(size) {
		bottom = d.pane(d.Panes[i], p) + d.px(margin/2)
	}
	width := min(d.px(legendWidth)*2/(len(d.Legends)+1), (size.X-2*d.px(margin))/max(1, len(d.Legends)))
	for i, legend := range d.Legends {
		left := (size.X-len(d.Legends)*width)/2 + i*width
		d.legend(legend, image.Rect(left, bottom, left+width, bottom+d.px(legendHeight)), i == len(d.Legends)-1)
	}
	if d.Caption != "" {
		style := d.style(12, d.Theme.Faint, alignCenter)
		d.text(style.fit(d.Caption, size.X-2*d.px(margin)), image.Pt(size.X/2, size.Y-d.px(margin)), style)
	}
	d.spectrum(size)
	d.banner(size)
}

// pane returns the y below what it drew.
func (d drawing) pane(pane Pane, p Placement) int {
	bold, faint := d.style(14, d.Theme.Ink, alignLeft), d.style(12, d.Theme.Faint, alignLeft)
	bold.bold = true
	at, title := p.Area.Min.Sub(image.Pt(0, d.px(6))), bold.fit(pane.Title, p.Area.Dx())
	d.text(title, at, bold)
	at.X += bold.width(title) + d.px(8)
	d.text(faint.fit(pane.Note, p.Area.Max.X-at.X), at, faint)

	d.layer(pane, p)
	d.outlines(p)
	if pane.Legend == nil {
		return p.Area.Max.Y
	}
	d.bar(pane.Legend.Scale, image.Rect(p.Area.Min.X, p.Area.Max.Y+d.px(5), p.Area.Max.X, p.Area.Max.Y+d.px(13)))
	return p.Area.Max.Y + d.px(smallLegendHeight)
}

func (d drawing) layer(pane Pane, p Placement) {
	covered := p.covered()
	columns, above := make([]int, covered.Dx()), -1
	for i := range columns {
		columns[i] = p.pixel(covered.Min.Add(image.Pt(i, 0))).X
	}
	d.picture(covered, func(row []color.RGBA, screenY int) bool {
		y := p.pixel(image.Pt(0, screenY)).Y
		if y == above {
			return false
		}
		above = y
		pane.Layer(row, y*d.Picture.X, columns)
		return true
	})
	if pane.decorate != nil {
		pane.decorate(d, p)
	}
}
