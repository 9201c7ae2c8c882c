package render

import (
	"fmt"
	"image"
	"math"
	"slices"

	"quasiview/assets"
)

// spectrumPlot is the singular-value curve under the panes, with its cutoff.
type spectrumPlot struct {
	Curves
	Cutoff int
}

const spectrumHeight = 150

// spectrum shows enough components to see where the tissue ends.
func (s UltrasoundScene) spectrum() *spectrumPlot {
	shown := min(len(s.Exact.Values), 64*(1+s.Cutoff/64))
	decibels := func(values []float64) (levels []float64) {
		for _, v := range values[:shown] {
			levels = append(levels, max(-140, 20*math.Log10(v/s.Exact.Values[0])))
		}
		return levels
	}
	c := Curves{Model: decibels(s.Model.Values), Exact: decibels(s.Exact.Values)}
	c.Y = Scale{Label: "Singular values", Unit: "dB", Limits: Covering(slices.Concat(c.Model, c.Exact)...)}
	c.XLabel = fmt.Sprintf("component, counted from 0, of %d", len(s.Exact.Values))
	return &spectrumPlot{c, s.Cutoff}
}

func (s *Sheet) spectrumArea(size image.Point) image.Rectangle {
	bottom, width := size.Y-s.captionRoom(size.X)-s.px(margin/2), min(size.X, s.px(1100))
	return image.Rect((size.X-width)/2, bottom-s.px(spectrumHeight), (size.X+width)/2, bottom)
}

// CutoffAt returns the cutoff that a point stands for, and whether the point is on the curve's plot.
func (s *Sheet) CutoffAt(size, at image.Point) (int, bool) {
	if s.Spectrum == nil {
		return 0, false
	}
	area, last := s.plotArea(s.spectrumArea(size)), len(s.Spectrum.Exact)-1
	cutoff := math.Ceil(float64(at.X-area.Min.X) / float64(max(1, area.Dx())) * float64(last))
	return min(max(int(cutoff), 1), last), at.In(s.spectrumArea(size))
}

func (d drawing) spectrum(size image.Point) {
	if d.Spectrum == nil {
		return
	}
	area := d.plotArea(d.spectrumArea(size))
	x := area.Min.X + int((float64(d.Spectrum.Cutoff)-0.5)/float64(len(d.Spectrum.Exact)-1)*float64(area.Dx()))
	blue := assets.Diverging[40]
	d.fill(image.Rect(area.Min.X, area.Min.Y, x, area.Max.Y), blend(d.Theme.Paper, blue, 60))
	d.curves(d.Spectrum.Curves, d.spectrumArea(size))
	d.fill(image.Rect(x-d.px(1), area.Min.Y, x+d.px(2), area.Max.Y), blue)
	d.tag(fmt.Sprintf("‹ %d removed as tissue ›", d.Spectrum.Cutoff), image.Pt(x+d.px(8), area.Min.Y+d.px(16)), alignLeft, area)
}
