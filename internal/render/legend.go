package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Legend explains a scale.
type Legend struct {
	Scale
	Histogram []int
	// Wheel also shows the colours at the directions that they stand for.
	Wheel bool
	// keys name the colours that are not on the scale.
	keys []colorKey
}

// colorKey is a colour with a meaning.
type colorKey struct {
	Color color.RGBA
	Label string
}

// legend draws the keys only if it is the sheet's last, since all share them.
func (d drawing) legend(l Legend, area image.Rectangle, last bool) {
	area.Min.X, area.Max.X = area.Min.X+d.px(margin), area.Max.X-d.px(margin)
	if l.Wheel {
		side := area.Dy()
		d.wheel(l.Scale, image.Rect(area.Min.X, area.Min.Y, area.Min.X+side, area.Max.Y))
		area.Min.X += side + d.px(14)
	}
	if last && len(l.keys) > 0 {
		area.Max.X = d.keys(l.keys, area) - d.px(18)
	}
	if area.Dx() < d.px(40) {
		return
	}
	label := d.style(13, d.Theme.Ink, alignLeft)
	d.text(label.fit(l.Label, area.Dx()), area.Min.Add(image.Pt(0, d.px(14))), label)
	bar := image.Rect(area.Min.X, area.Min.Y+d.px(40), area.Max.X, area.Min.Y+d.px(52))
	if len(l.Histogram) > 0 {
		tallest, shade := max(1, slices.Max(l.Histogram)), blend(d.Theme.Paper, d.Theme.Faint, 150)
		for i, count := range l.Histogram {
			left, right := bar.Min.X+i*bar.Dx()/len(l.Histogram), bar.Min.X+(i+1)*bar.Dx()/len(l.Histogram)
			d.fill(image.Rect(left, bar.Min.Y-1-(count*d.px(19)+tallest-1)/tallest, right, bar.Min.Y-1), shade)
		}
	}
	d.bar(l.Scale, bar)
}

// keys draws at the right of area and returns where they begin.
func (d drawing) keys(keys []colorKey, area image.Rectangle) int {
	style, widest := d.style(12, d.Theme.Faint, alignLeft), 0
	for _, k := range keys {
		widest = max(widest, style.width(k.Label))
	}
	left := area.Max.X - widest - d.px(18)
	for i, k := range keys {
		top := area.Min.Y + d.px(float64(40-18*i))
		swatch := image.Rect(left, top, left+d.px(12), top+d.px(12))
		d.fill(swatch.Inset(-1), d.Theme.Faint)
		d.fill(swatch, k.Color)
		d.text(k.Label, image.Pt(left+d.px(18), swatch.Max.Y-d.px(1)), style)
	}
	return left
}

// bar draws the colours, with ticks and their values under them.
func (d drawing) bar(s Scale, area image.Rectangle) {
	d.picture(area, func(row []color.RGBA, _ int) bool {
		for x := range row {
			row[x] = s.Colors[x*len(s.Colors)/len(row)]
		}
		return true
	})
	style := d.style(12, d.Theme.Ink, alignLeft)
	room := max(style.width(number(s.Low, s.Unit)), style.width(number(s.High, s.Unit))) + d.px(34)
	for _, tick := range s.ticks(min(8, area.Dx()/room), s.Unit == "°") {
		x := area.Min.X + int(math.Round((tick-s.Low)/(s.High-s.Low)*float64(area.Dx()-1)))
		d.fill(image.Rect(x, area.Max.Y, x+1, area.Max.Y+d.px(3)), d.Theme.Faint)
		text := number(tick, s.Unit)
		left := min(max(x-style.width(text)/2, area.Min.X), area.Max.X-style.width(text))
		d.text(text, image.Pt(left, area.Max.Y+d.px(16)), style)
	}
}

// direction is the unit vector on the screen of an angle in degrees,
// counter-clockwise from the x axis.
func direction(degrees float64) r2.Vec {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return r2.Vec{X: cos, Y: -sin}
}

// wheel draws sticks that point in the directions of their colours.
func (d drawing) wheel(s Scale, area image.Rectangle) {
	center, radius, l := middle(area), float64(area.Dx())/2-float64(d.px(4)), s.lookup()
	for angle := 0; angle < 360; angle += 15 {
		along := direction(float64(angle))
		d.line(r2.Add(center, r2.Scale(0.45*radius, along)), r2.Add(center, r2.Scale(radius, along)),
			pen{width: radius / 10, color: l.color(float32(angle%180), true), clip: area})
	}
}
