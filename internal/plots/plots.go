// Package plots draws line charts.
package plots

import (
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"quasiview/internal/atomicfile"
)

// Series is a named curve.
type Series struct {
	Name   string
	Points plotter.XYs
}

// Add appends a point, unless a logarithmic axis could not show it.
func (s *Series) Add(x, y float64) {
	if y > 0 && !math.IsInf(y, 0) {
		s.Points = append(s.Points, plotter.XY{X: x, Y: y})
	}
}

// Chart has a logarithmic y axis.
type Chart struct {
	Title, X, Y string
	LogX        bool
	Series      []Series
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
	for i, s := range c.Series {
		if len(s.Points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(s.Points)
		if err != nil {
			return nil, err
		}
		line.Color, line.Width = plotutil.DarkColors[i%len(plotutil.DarkColors)], 1.5
		marks.Color, marks.Shape = line.Color, plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(s.Name, line, marks)
	}
	logarithmic(&p.Y)
	p.Y.Max *= math.Pow(p.Y.Max/p.Y.Min, 0.05*float64(len(c.Series))) // room for the legend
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
	axis.Min, axis.Max = math.Pow(10, math.Floor(math.Log10(axis.Min))), math.Pow(10, math.Floor(math.Log10(axis.Max))+1)
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 6}
}

// Write stores charts side by side as a PNG.
func Write(path string, charts ...Chart) error {
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(len(charts))*15*vg.Centimeter, 11*vg.Centimeter), vgimg.UseDPI(120))
	const pad = 4 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: len(charts), PadX: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, chart := range charts {
		p, err := chart.plot()
		if err != nil {
			return err
		}
		p.Draw(tiles.At(draw.New(canvas), i, 0))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
		return err
	})
}
