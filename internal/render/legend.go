package render

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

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

// legendAreas puts the legends side by side, or in rows if the sheet is narrow.
// Their y begins at zero.
func (s *Sheet) legendAreas(width int) (areas []image.Rectangle, height int) {
	if len(s.keys) > 0 {
		height = s.px(captionHeight)
	}
	room, needed := width-2*s.px(margin), 0
	for i := range s.Legends {
		needed += s.px(leastLegendWidth/2) + s.beside(i)
	}
	for i, left := 0, 0; i < len(s.Legends); i++ {
		area := image.Rect(0, height, min(room, s.px(legendWidth)), height)
		if needed <= room { // Their bars are equally long.
			whole := min(room, max(needed, s.px(legendWidth)*2*len(s.Legends)/(len(s.Legends)+1)))
			area = image.Rect(left, 0, left+s.px(leastLegendWidth/2)+s.beside(i)+(whole-needed)/len(s.Legends), 0)
			left, area = area.Max.X, area.Add(image.Pt((width-whole)/2, 0))
		} else {
			area = area.Add(image.Pt((width-area.Dx())/2, 0))
		}
		area.Min.X += s.px(margin)
		area.Max.X = max(area.Min.X, area.Max.X-s.px(margin))
		lines, _ := s.legendLabel(s.Legends[i], area)
		area.Max.Y += s.px(legendHeight) + max(0, len(lines)-1)*s.px(lineHeight) + s.lengthsRoom(s.Legends[i].Scale)
		areas, height = append(areas, area), max(height, area.Max.Y)
	}
	if needed <= room { // Their bars are level.
		for i := range areas {
			areas[i] = areas[i].Add(image.Pt(0, height-areas[i].Max.Y))
		}
	}
	return areas, height
}

// beside is the width that a legend takes apart from its bar.
func (s *Sheet) beside(legend int) int {
	width := 2*s.px(margin) + s.wheelRoom(s.Legends[legend])
	if legend == len(s.Legends)-1 {
		width += s.keysRoom(s.Legends[legend].keys)
	}
	return width
}

func (s *Sheet) wheelRoom(l Legend) int {
	if l.Wheel {
		return s.px(legendHeight + 14)
	}
	return 0
}

func (s *Sheet) keysRoom(keys []colorKey) (room int) {
	for _, k := range keys {
		room = max(room, s.px(2*keyIndent)+s.style(12, s.Theme.Faint, alignLeft).width(k.Label))
	}
	return room
}

// lengthsRoom is the height of a scale's second row of values, in nm, if it has one.
func (s *Sheet) lengthsRoom(scale Scale) int {
	if scale.phase && s.World.Wavelength > 0 {
		return s.px(14)
	}
	return 0
}

func (s *Sheet) legendLabel(l Legend, area image.Rectangle) ([]string, textStyle) {
	if s.lengthsRoom(l.Scale) > 0 {
		l.Label += ", at " + number(s.World.Wavelength, "nm")
	}
	style := s.style(13, s.Theme.Ink, alignLeft)
	return style.wrap(l.Label, area.Dx()-s.wheelRoom(l)), style
}

// legends draws the keys only with the last, since all share them.
func (d drawing) legends(width, top int) {
	d.colorKeys(d.keys, image.Pt((width-d.keysRoom(d.keys)+d.px(keyIndent))/2, top+d.px(4)))
	areas, _ := d.legendAreas(width)
	for i, l := range d.Legends {
		if i < len(areas)-1 {
			l.keys = nil
		}
		d.legend(l, areas[i].Add(image.Pt(0, top)))
	}
}

func (d drawing) legend(l Legend, area image.Rectangle) {
	lines, style := d.legendLabel(l, area)
	for i, line := range lines {
		d.text(line, area.Min.Add(image.Pt(d.wheelRoom(l), d.px(14)+i*d.px(lineHeight))), style)
	}
	area.Min.Y += max(0, len(lines)-1) * d.px(lineHeight)
	if l.Wheel {
		d.wheel(l.Scale, image.Rect(0, 0, d.px(legendHeight), d.px(legendHeight)).Add(area.Min))
	}
	area.Min.X, area.Max.X = area.Min.X+d.wheelRoom(l), area.Max.X-d.keysRoom(l.keys)
	if area.Dx() < d.px(40) {
		return
	}
	d.colorKeys(l.keys, image.Pt(area.Max.X+d.px(keyIndent), area.Min.Y+d.px(40)))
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

// keyIndent is the room before a key's swatch, and that from there to its label.
const keyIndent = 18

// colorKeys draws the first at a corner, and the others above it.
func (d drawing) colorKeys(keys []colorKey, corner image.Point) {
	for i, k := range keys {
		swatch := image.Rect(0, 0, d.px(12), d.px(12)).Add(corner.Sub(image.Pt(0, i*d.px(18))))
		d.fill(swatch.Inset(-d.px(1)), d.Theme.Faint)
		d.picture(swatch, func(row []color.RGBA, y int) bool {
			for x := range row {
				row[x] = k.Color
			}
			d.hatch(row, image.Pt(corner.X, y))
			return true
		})
		d.text(k.Label, image.Pt(corner.X+d.px(keyIndent), swatch.Max.Y-d.px(1)), d.style(12, d.Theme.Faint, alignLeft))
	}
}

// bar draws the colours, with ticks and their values under them.
func (d drawing) bar(s Scale, area image.Rectangle) {
	d.picture(area, func(row []color.RGBA, _ int) bool {
		for x := range row {
			row[x] = s.Colors[x*len(s.Colors)/len(row)]
		}
		return true
	})
	ink, faint := d.style(12, d.Theme.Ink, alignLeft), d.style(11, d.Theme.Faint, alignLeft)
	room := max(ink.width(number(s.Low, s.Unit)), ink.width(number(s.High, s.Unit))) + d.px(34) + 2*d.lengthsRoom(s)
	ticks := s.ticks(min(8, area.Dx()/room), s.Unit == "°")
	if len(ticks) < 2 { // One value is no scale.
		ticks = []float64{s.Low, s.High}
	}
	for _, tick := range ticks {
		x := area.Min.X + int(math.Round((tick-s.Low)/(s.High-s.Low)*float64(area.Dx()-d.px(1))))
		d.fill(image.Rect(x, area.Max.Y, x+d.px(1), area.Max.Y+d.px(3)), d.Theme.Faint)
		write := func(text string, below int, style textStyle) {
			d.text(text, image.Pt(min(max(x-style.width(text)/2, area.Min.X), area.Max.X-style.width(text)), area.Max.Y+d.px(16)+below), style)
		}
		if write(number(tick, s.Unit), 0, ink); d.lengthsRoom(s) > 0 {
			write(number(threeDigits(tick/360*d.World.Wavelength), "nm"), d.lengthsRoom(s), faint)
		}
	}
}

func threeDigits(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64) // It reads all that it writes.
	return rounded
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
