package render

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/metrics"
	"quasiview/lupchipman"
)

// Chart is a small plot on a plain background.
type Chart struct {
	Size  image.Point
	Scale float64
	Theme Theme
	// Names are those of the exact and the model's values. Without the second, there is one set.
	Names [2]string
}

func (c Chart) begin() (drawing, *image.RGBA) {
	picture := image.NewRGBA(image.Rectangle{Max: c.Size})
	d := drawing{&Sheet{Theme: c.Theme, Scale: c.Scale}, raster{picture}}
	d.fill(picture.Rect, c.Theme.Paper)
	return d, picture
}

// Rose plots counts of azimuths, in equal steps from 0° to 180°: the exact
// ones as petals, and the model's as their rims. A petal's area, not its
// length, follows its count.
func (c Chart) Rose(counts, model []int, palette Palette) *image.RGBA {
	d, picture := c.begin()
	center, radius := middle(picture.Rect), float64(c.Size.Y)/2-float64(d.px(18))
	hue, most := palette.scale(Of(lupchipman.Azimuth), Limits{0, 180}).lookup(), float64(max(1, slices.Max(counts), slices.Max(model)))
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
	for i, count := range slices.Concat(model, model) {
		rim := func(side int) r2.Vec {
			return r2.Add(center, r2.Scale(radius*math.Sqrt(float64(count)/most), direction(float64(i+side)*180/float64(len(model)))))
		}
		d.line(rim(0), rim(1), pen{float64(d.px(1.5)), c.Theme.Ink, picture.Rect})
	}
	d.text("petals: "+c.Names[0], image.Pt(d.px(4), c.Size.Y-d.px(18)), d.style(11, c.Theme.Faint, alignLeft))
	if c.Names[1] != "" {
		d.text("rims: "+c.Names[1], image.Pt(d.px(4), c.Size.Y-d.px(4)), d.style(11, c.Theme.Faint, alignLeft))
	}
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
	XStep        float64 // between values; zero means 1
}

var orange = color.RGBA{R: 230, G: 126, B: 20, A: 255}

// Plot draws curves.
func (c Chart) Plot(curves Curves) *image.RGBA {
	d, picture := c.begin()
	d.namedCurves(curves, c.Names, picture.Rect)
	return picture
}

// plotArea is where the curves go within a chart's area.
func (s *Sheet) plotArea(area image.Rectangle) image.Rectangle {
	return image.Rect(area.Min.X+s.px(48), area.Min.Y+s.px(20), area.Max.X-s.px(12), area.Max.Y-s.px(32))
}

// axes draws a plot's grid and words, and returns where a value goes.
func (d drawing) axes(x, y Scale, area image.Rectangle, xTicks int) func(x, y float64) r2.Vec {
	at := func(u, v float64) r2.Vec {
		return r2.Vec{X: float64(area.Min.X) + (u-x.Low)/(x.High-x.Low)*float64(area.Dx()), Y: float64(area.Max.Y) - (v-y.Low)/(y.High-y.Low)*float64(area.Dy())}
	}
	label := func(text string, x, y int, align alignment) {
		d.text(text, image.Pt(x, y), d.style(11, d.Theme.Faint, align))
	}
	for _, tick := range y.ticks(4, y.Unit == "°") {
		row := int(at(0, tick).Y)
		d.fill(image.Rect(area.Min.X, row, area.Max.X, row+1), blend(d.Theme.Paper, d.Theme.Faint, 70))
		label(number(tick, y.Unit), area.Min.X-d.px(4), row+d.px(4), alignRight)
	}
	for _, tick := range x.ticks(min(xTicks, area.Dx()/d.px(55)), x.Unit == "°") {
		label(number(tick, x.Unit), int(at(tick, 0).X), area.Max.Y+d.px(14), alignCenter)
	}
	label(x.Label, (area.Min.X+area.Max.X)/2, area.Max.Y+d.px(28), alignCenter)
	label(y.Label, area.Min.X, area.Min.Y-d.px(7), alignLeft)
	return at
}

func (d drawing) curves(c Curves, outer image.Rectangle) {
	d.namedCurves(c, [2]string{"exact", "model"}, outer)
}

func (d drawing) namedCurves(c Curves, names [2]string, outer image.Rectangle) {
	area, last, step := d.plotArea(outer), max(1, len(c.Exact)-1), cmp.Or(c.XStep, 1)
	at := d.axes(Scale{Label: c.XLabel, Limits: Limits{0, float64(last) * step}}, c.Y, area, last)
	second := d.style(11, orange, alignRight)
	d.text(names[0], image.Pt(area.Max.X-second.width(names[1])-d.px(8), area.Min.Y-d.px(7)), d.style(11, d.Theme.Ink, alignRight))
	if d.text(names[1], image.Pt(area.Max.X, area.Min.Y-d.px(7)), second); names[1] == "" {
		c.Model = nil
	}
	for i, values := range [][]float64{c.Exact, c.Model} {
		p := pen{float64(d.px(2)) - float64(i), []color.RGBA{d.Theme.Ink, orange}[i], area.Inset(-1)}
		for x := 1; x < len(values); x++ {
			// An angle that wraps around leaves a gap, as does a missing value.
			if jump := math.Abs(values[x] - values[x-1]); jump < cmp.Or(c.Y.Period/2, math.Inf(1)) {
				d.line(at(float64(x-1)*step, values[x-1]), at(float64(x)*step, values[x]), p)
			}
		}
	}
}

// Sample is some finite values of a map, with a name.
type Sample struct {
	Name   string
	Values []float64
}

const distributionBins = 36

// shares are the percentages of the values in equal steps between limits.
func (s Sample) shares(l Limits) []float64 {
	shares := make([]float64, distributionBins)
	for _, v := range s.Values {
		if v >= l.Low && v <= l.High {
			shares[min(int((v-l.Low)/(l.High-l.Low)*distributionBins), distributionBins-1)] += 100 / float64(len(s.Values))
		}
	}
	return shares
}

// sampleLimits hold all but the rarest values of each sample, judging by a part of it.
func sampleLimits(samples []Sample) Limits {
	var ends []float64
	for _, s := range samples {
		var part []float64
		for i := 0; i < len(s.Values); i += 1 + len(s.Values)/2000 {
			part = append(part, s.Values[i])
		}
		q := metrics.Quantiles(part, 0.005, 0.995)
		ends = append(ends, float64(q[0]), float64(q[1]))
	}
	return Covering(ends...)
}

// Distributions draws histograms of a map over each other, each in shares of
// its own pixels. It has colours for the first six.
func (c Chart) Distributions(samples []Sample, of lupchipman.MapInfo) *image.RGBA {
	d, picture := c.begin()
	inks := []color.RGBA{c.Theme.Ink, orange, {50, 150, 230, 255}, {0, 168, 120, 255}, {204, 110, 170, 255}, {160, 150, 40, 255}}
	x, y := Scale{Label: of.Label, Unit: of.Unit, Limits: sampleLimits(samples)}, Scale{Label: "% of valid pixels"}
	if of.Period == 180 {
		x.Limits = Limits{of.Min, of.Max}
	}
	if len(samples) > len(inks) {
		samples, y.Label = samples[:len(inks)], fmt.Sprintf("%s, in the first %d regions", y.Label, len(inks))
	}
	var shares [][]float64
	for _, s := range samples {
		shares = append(shares, s.shares(x.Limits))
	}
	y.Limits = Covering(append(slices.Concat(shares...), 0, 1)...)
	area, column := d.plotArea(picture.Rect), (c.Size.X-d.px(16))/3
	area.Max = area.Max.Sub(image.Pt(d.px(12), d.px(14)*((len(samples)+2)/3))) // for the last tick's label, and the names
	at, step := d.axes(x, y, area, distributionBins), (x.High-x.Low)/distributionBins
	for i, s := range samples {
		style, p, last := d.style(11, inks[i], alignLeft), pen{float64(d.px(1.5)), inks[i], area.Inset(-1)}, 0.0
		d.text(style.fit(s.Name, column-d.px(6)), image.Pt(d.px(12)+i%3*column, area.Max.Y+d.px(42)+i/3*d.px(14)), style)
		for bin, share := range shares[i] {
			left := x.Low + float64(bin)*step
			d.line(at(left, last), at(left, share), p)
			d.line(at(left, share), at(left+step, share), p)
			last = share
		}
	}
	return picture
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
