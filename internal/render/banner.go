package render

import (
	"image"
	"image/color"
)

// Banner says that the picture is not live. It frames the whole sheet, so that
// it cannot be overlooked. The zero value draws nothing.
type Banner struct {
	Text string
	// Alarm is for what the user did not ask for, such as a stalled feed.
	Alarm bool
}

func (s *Sheet) bannerRoom() int {
	if s.Banner.Text == "" {
		return 0
	}
	return s.px(32)
}

func (d drawing) banner(size image.Point) {
	if d.Banner.Text == "" {
		return
	}
	paper, style := color.RGBA{R: 255, G: 186, B: 8, A: 255}, textStyle{size: d.px(18), bold: true, align: alignCenter, color: black}
	if d.Banner.Alarm {
		paper, style.color = color.RGBA{R: 200, G: 16, B: 30, A: 255}, white
	}
	edge := d.px(5)
	for _, side := range []image.Rectangle{
		image.Rect(0, 0, size.X, d.bannerRoom()), image.Rect(0, size.Y-edge, size.X, size.Y),
		image.Rect(0, 0, edge, size.Y), image.Rect(size.X-edge, 0, size.X, size.Y),
	} {
		d.fill(side, paper)
	}
	d.text(style.fit(d.Banner.Text, size.X), image.Pt(size.X/2, d.px(23)), style)
}
