// Package render turns maps into labelled pictures. The window and the exported
// figures are the same sheets, drawn by the same code.
package render

import (
	"image"
	"image/color"
	"math"

	"quasiview/internal/mueller/pipeline"
)

// Theme is the colours around the pictures.
type Theme struct{ Paper, Ink, Faint color.RGBA }

// The themes.
var (
	Light = Theme{Paper: color.RGBA{255, 255, 255, 255}, Ink: color.RGBA{28, 30, 34, 255}, Faint: color.RGBA{104, 108, 116, 255}}
	Dark  = Theme{Paper: color.RGBA{16, 17, 20, 255}, Ink: color.RGBA{232, 234, 238, 255}, Faint: color.RGBA{150, 154, 163, 255}}
)

// Pane is one picture on a sheet.
type Pane struct {
	Title, Note string
	Layer       Layer
	Legend      *Legend // under this pane alone
	// decorate draws over the picture.
	decorate func(d drawing, p Placement)
}

// Sheet is a grid of panes that share a viewport, with legends under them.
type Sheet struct {
	Picture  image.Point // the size of every pane's picture
	Panes    []Pane
	Columns  int // zero chooses the number that shows the pictures largest
	Legends  []Legend
	Spectrum *spectrumPlot
	Caption  string
	Outlines []Outline // on every pane
	Banner   Banner
	Viewport Viewport
	Theme    Theme
	// Scale enlarges text and lines, for dense screens. Zero means 1.
	Scale float64
	// World gives the scale bar, retardance in nm, and the pixels' shape.
	World pipeline.Scale
	// Distant is for a screen that is read from across a room.
	Distant bool
}

// Sizes, in pixels at scale 1.
const (
	margin            = 10
	titleHeight       = 22
	legendHeight      = 74
	smallLegendHeight = 34
	captionHeight     = 22
	legendWidth       = 660
)

func (s *Sheet) px(size float64) int {
	if s.Scale == 0 {
		return int(math.Round(size))
	}
	return int(math.Round(size * s.Scale))
}

// chrome is the room around the pictures: in each cell, and once on the sheet.
func (s *Sheet) chrome() (cell, sheet image.Point) {
	cell = image.Pt(s.px(margin), s.px(titleHeight)+s.px(margin/2))
	sheet = image.Pt(s.px(margin), s.px(margin))
	for _, p := range s.Panes {
		if p.Legend != nil {
			cell.Y += s.px(smallLegendHeight)
			break
		}
	}
	if len(s.Legends) > 0 {
		sheet.Y += s.px(legendHeight)
	}
	if s.Caption != "" {
		sheet.Y += s.px(captionHeight)
	}
	if s.Spectrum != nil {
		sheet.Y += s.px(spectrumHeight)
	}
	sheet.Y += s.bannerRoom()
	return cell, sheet
}

// Placements lays the panes out on a sheet of that size.
func (s *Sheet) Placements(size image.Point) []Placement {
	cell, sheet := s.chrome()
	room := size.Sub(sheet)
	grid, best := image.Point{}, Placement{}
	for columns := len(s.Panes); columns >= 1; columns-- {
		rows := (len(s.Panes) + columns - 1) / columns
		area := image.Pt(max(0, room.X/columns-cell.X), max(0, room.Y/rows-cell.Y))
		p := Placement{Area: image.Rectangle{Max: area}, Picture: s.Picture}
		if columns == s.Columns || s.Columns == 0 && rows*columns == len(s.Panes) && (grid.X == 0 || p.fitZoom() > 1.1*best.fitZoom()) {
			grid, best = image.Pt(columns, rows), p
		}
	}
	// Panes are no larger than their pictures, so that labels stay close to them.
	zoom, area := best.With(s.Viewport).Zoom, best.Area.Max
	area.X = min(area.X, max(int(math.Round(zoom*float64(s.Picture.X))), s.px(600/float64(len(s.Panes)+1))))
	area.Y = min(area.Y, int(math.Round(zoom*float64(s.Picture.Y))))
	pitch := area.Add(cell)
	origin := image.Pt(s.px(margin)+(room.X-grid.X*pitch.X)/2, s.bannerRoom()+s.px(margin/2)+s.px(titleHeight)+(room.Y-grid.Y*pitch.Y)/2)
	placements := make([]Placement, len(s.Panes))
	for i := range placements {
		corner := origin.Add(image.Pt(i%grid.X*pitch.X, i/grid.X*pitch.Y))
		pane := image.Rectangle{Min: corner, Max: corner.Add(area)}
		placements[i] = Placement{Area: pane, Clip: pane, Picture: s.Picture}.With(Viewport{zoom, s.Viewport.Center})
	}
	return placements
}

// NaturalSize is the size at which a figure shows every pixel, enlarged by a
// whole factor if the picture is small.
func (s *Sheet) NaturalSize() image.Point {
	columns := s.Columns
	if columns == 0 {
		columns = int(math.Ceil(math.Sqrt(float64(len(s.Panes)))))
		for len(s.Panes)%columns != 0 { // Placements fills every row.
			columns++
		}
	}
	rows := (len(s.Panes) + columns - 1) / columns
	longest, wanted := max(s.Picture.X, s.Picture.Y), s.px(max(640/float64(columns), 380))
	pane := s.Picture.Mul((wanted + longest - 1) / longest)
	if limit := 8192 / columns; longest > limit {
		pane = s.Picture.Mul(limit).Div(longest)
	}
	cell, sheet := s.chrome()
	return sheet.Add(image.Pt(max(columns*(pane.X+cell.X), s.px(legendWidth)), rows*(max(pane.Y, 1)+cell.Y)))
}
