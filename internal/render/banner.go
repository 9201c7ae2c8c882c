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
	// Title and State head the sheet, to the left and the right.
	Title, State string
	// Caution has a strip of its own, so that no other news can displace it.
	Caution string
}

const stripHeight = 32

func (s *Sheet) bannerRoom() (room int) {
	for _, text := range []string{s.Banner.Text, s.Banner.Title, s.Banner.Caution} {
		if text != "" {
			room += s.px(stripHeight)
		}
	}
	return room
}

func (d drawing) banner(size image.Point) {
	amber, red := color.RGBA{R: 255, G: 186, B: 8, A: 255}, color.RGBA{R: 200, G: 16, B: 30, A: 255}
	b, top, baseline := d.Banner, 0, d.px(23)
	strip := func(text string, paper, ink color.RGBA) {
		style := textStyle{size: d.px(18), bold: true, align: alignCenter, color: ink}
		d.fill(image.Rect(0, top, size.X, top+d.px(stripHeight)), paper)
		d.text(style.fit(text, size.X), image.Pt(size.X/2, top+baseline), style)
		top += d.px(stripHeight)
	}
	if b.Title != "" {
		style := textStyle{size: d.px(20), bold: true, align: alignLeft, color: d.Theme.Ink}
		d.text(style.fit(b.Title, size.X*11/20), image.Pt(d.px(16), baseline+d.px(2)), style)
		style.align = alignRight
		d.text(style.fit(b.State, size.X*2/5), image.Pt(size.X-d.px(16), baseline+d.px(2)), style)
		top += d.px(stripHeight)
	}
	if b.Caution != "" {
		strip(b.Caution, amber, black)
	}
	if b.Text == "" {
		return
	}
	paper, ink, edge := amber, black, d.px(5)
	if b.Alarm {
		paper, ink = red, white
	}
	strip(b.Text, paper, ink)
	for _, side := range []image.Rectangle{
		image.Rect(0, 0, size.X, edge), image.Rect(0, size.Y-edge, size.X, size.Y),
		image.Rect(0, 0, edge, size.Y), image.Rect(size.X-edge, 0, size.X, size.Y),
	} {
		d.fill(side, paper)
	}
}
