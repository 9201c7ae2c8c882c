package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/lupchipman"
)

// Chart is a small plot on a plain background.
type Chart struct {
	Size  image.Point
	Scale float64
	Theme Theme
}

func (c Chart) begin() (drawing, *image.RGBA) {
	picture := image.NewRGBA(image.Rectangle{Max: c.Size})
	d := drawing{&Sheet{Theme: c.Theme, Scale: c.Scale}, raster{picture}}
	d.fill(picture.Rect, c.Theme.Paper)
	return d, picture
}

// Rose plots counts of azimuths, in equal steps from 0° to 180°. A petal's
// area, not its length, follows its count.
func (c Chart) Rose(counts []int, palette Palette) *image.RGBA {
	d, picture := c.begin()
	center, radius := middle(picture.Rect), float64(c.Size.Y)/2-float64(d.px(18))
	hue, most := palette.scale(Of(lupchipman.Azimuth), Limits{0, 180}).lookup(), float64(max(1, slices.Max(counts)))
	d.picture(picture.Rect, func(row []color.RGBA, y int) bool {
		for x := range row {
			offset := r2.Vec{X: float64(x) + 0.5 - center.X, Y: center.Y - float64(y) - 0.5}
			distance := r2.Norm(offset)
			if distance > radius+1 {
				continue
			}
			petal := int(math.Mod(math.Atan2(offset.Y, offset.X)/math.Pi+2, 1) * float64(len(counts)))
			row[x] = blend(row[x], c.Theme.Faint, int(128*max(0, 1-math.Abs(distance-radius))))
			inside := radius*math.Sqrt(float64(counts[petal])/most) - distance + 0.5
			row[x] = blend(row[x], hue.color((float32(petal)+0.5)*180/float32(len(counts)), true), int(256*min(1, max(0, inside))))
		}
		return true
	})
	for angle := 0.0; angle <= 180; angle += 45 {
		at := r2.Add(center, r2.Scale(radius+float64(d.px(10)), direction(angle)))
		align := map[bool]alignment{true: alignLeft, false: alignRight}[angle < 90]
		if angle == 90 {
			align = alignCenter
		}
		d.text(number(angle, "°"), image.Pt(int(at.X), int(at.Y)+d.px(4)), d.style(11, c.Theme.Faint, align))
	}
	return picture
}

// Curves are a model's and the exact values over a common axis.
type Curves struct {
	Model, Exact []float64
	Y            Scale // its limits, unit and period
	XLabel       string
}

var orange = color.RGBA{R: 230, G: 126, B: 20, A: 255}

// Plot draws curves.
func (c Chart) Plot(curves Curves) *image.RGBA {
	d, picture := c.begin()
	d.curves(curves, picture.Rect)
	return picture
}

// plotArea is where the curves go within a chart's area.
func (s *Sheet) plotArea(area image.Rectangle) image.Rectangle {
	return image.Rect(area.Min.X+s.px(48), area.Min.Y+s.px(20), area.Max.X-s.px(12), area.Max.Y-s.px(32))
}

func (d drawing) curves(c Curves, outer image.Rectangle) {
	area, last, grid := d.plotArea(outer), float64(max(1, len(c.Exact)-1)), blend(d.Theme.Paper, d.Theme.Faint, 70)
	at := func(x, y float64) r2.Vec {
		return r2.Vec{X: float64(area.Min.X) + x/last*float64(area.Dx()), Y: float64(area.Max.Y) - (y-c.Y.Low)/(c.Y.High-c.Y.Low)*float64(area.Dy())}
	}
	label := func(text string, x, y int, align alignment) {
		d.text(text, image.Pt(x, y), d.style(11, d.Theme.Faint, align))
	}
	for _, tick := range c.Y.ticks(4, c.Y.Unit == "°") {
		y := int(at(0, tick).Y)
		d.fill(image.Rect(area.Min.X, y, area.Max.X, y+1), grid)
		label(number(tick, c.Y.Unit), area.Min.X-d.px(4), y+d.px(4), alignRight)
	}
	for _, tick := range (Limits{0, last}).ticks(min(int(last), area.Dx()/d.px(55)), false) {
		label(number(tick, ""), int(at(tick, 0).X), area.Max.Y+d.px(14), alignCenter)
	}
	label(c.XLabel, (area.Min.X+area.Max.X)/2, area.Max.Y+d.px(28), alignCenter)
	label(c.Y.Label, area.Min.X, area.Min.Y-d.px(7), alignLeft)
	d.text("exact", image.Pt(area.Max.X, area.Min.Y-d.px(7)), d.style(11, d.Theme.Ink, alignRight))
	d.text("model", image.Pt(area.Max.X-d.px(38), area.Min.Y-d.px(7)), d.style(11, orange, alignRight))
	for i, values := range [][]float64{c.Exact, c.Model} {
		p := pen{float64(d.px(2)) - float64(i), []color.RGBA{d.Theme.Ink, orange}[i], area.Inset(-1)}
		for x := 1; x < len(values); x++ {
			// An angle that wraps around leaves a gap, as does a missing value.
			if jump := math.Abs(values[x] - values[x-1]); jump < cmp.Or(c.Y.Period/2, math.Inf(1)) {
				d.line(at(float64(x-1), values[x-1]), at(float64(x), values[x]), p)
			}
		}
	}
}

// Covering returns round limits that hold every value.
func Covering(values ...float64) Limits {
	l := Limits{math.Inf(1), math.Inf(-1)}
	for _, v := range values {
		if !math.IsNaN(v) {
			l = Limits{min(l.Low, v), max(l.High, v)}
		}
	}
	return l.rounded()
}
