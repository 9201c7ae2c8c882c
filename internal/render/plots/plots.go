// Package plots draws line charts.
package plots

import (
	"cmp"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"quasiview/internal/sys/atomicfile"
)

type series struct {
	name   string
	points plotter.XYs
}

// Chart is named curves over a y axis that is logarithmic unless told otherwise.
type Chart struct {
	Title, X, Y   string
	LogX, LinearY bool
	series        []series
}

// Add appends a point to the curve of that name, unless the axis cannot show it.
func (c *Chart) Add(name string, x, y float64) {
	i := slices.IndexFunc(c.series, func(s series) bool { return s.name == name })
	if i < 0 {
		i, c.series = len(c.series), append(c.series, series{name: name})
	}
	if (y > 0 || c.LinearY) && !math.IsInf(y, 0) {
		c.series[i].points = append(c.series[i].points, plotter.XY{X: x, Y: y})
	}
}

func (c Chart) plot() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.Legend.TextStyle.Font,
		&p.X.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Label.TextStyle.Font, &p.Y.Tick.Label.Font,
	} {
		f.Variant = "Sans"
	}
	p.Add(plotter.NewGrid())
	p.Legend.Top, p.Legend.Left = true, c.LogX
	for i, s := range c.series {
		if len(s.points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(s.points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = plotutil.DarkColors[i%len(plotutil.DarkColors)], 1.5
		marks.Color, marks.Shape = line.Color, plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(s.name, line, marks)
	}
	if room := 0.08 * float64(len(c.series)); c.LinearY { // for the legend
		p.Y.Max += room * (p.Y.Max - p.Y.Min)
	} else {
		logarithmic(&p.Y)
		p.Y.Max *= math.Pow(p.Y.Max/p.Y.Min, room)
	}
	if c.LogX {
		logarithmic(&p.X)
	}
	return p, nil
}

// logarithmic widens an axis to whole decades, which are the ticks with labels.
func logarithmic(axis *plot.Axis) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	axis.Min, axis.Max = math.Pow(10, math.Floor(math.Log10(axis.Min))), math.Pow(10, math.Ceil(math.Log10(max(axis.Max, 1.01*axis.Min))))
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
}

// decades labels at most eight powers of ten.
func decades(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Round(math.Log10(low))), int(math.Floor(math.Log10(high)+1e-9))
	for power := first; power <= last; power += 1 + (last-first)/8 {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', 6, 64)})
	}
	return ticks
}

// Write stores charts two abreast as a PNG.
func Write(path string, charts ...Chart) error {
	picture, err := Draw(0, 120, charts...)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return png.Encode(w, picture) })
}

// Draw puts charts two abreast: so many pixels wide, or if that is zero at their usual size.
func Draw(pixels int, dpi float64, charts ...Chart) (image.Image, error) {
	columns, rows := min(len(charts), 2), (len(charts)+1)/2
	inches := float64(vg.Length(columns) * 15 * vg.Centimeter / vg.Inch)
	pixels = cmp.Or(pixels, int(math.Round(inches*dpi)))
	paper := image.NewRGBA(image.Rect(0, 0, pixels, pixels*11*rows/(15*columns)))
	canvas := vgimg.NewWith(vgimg.UseImage(paper), vgimg.UseDPI(int(math.Round(float64(pixels)/inches))))
	const pad = 4 * vg.Millimeter
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadY: 2 * pad, PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, chart := range charts {
		p, err := chart.plot()
		if err != nil {
			return nil, err
		}
		p.Draw(tiles.At(draw.New(canvas), i%columns, i/columns))
	}
	return canvas.Image(), nil
}
