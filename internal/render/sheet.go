// Package render turns maps into labelled pictures. The window and the exported
// figures are the same sheets, drawn by the same code.
package render

import (
	"cmp"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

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

	keys []colorKey // for panes that have legends of their own
	bare bool       // without paper
	part r2.Vec     // what is shown of the picture, in pixels' widths; zero for all
}

// Sizes, in pixels at scale 1.
const (
	margin            = 10
	titleHeight       = 22
	legendHeight      = 74
	smallLegendHeight = 34
	captionHeight     = 22
	legendWidth       = 660
	leastLegendWidth  = 250
	lineHeight        = 16
)

// px never rounds a size away.
func (s *Sheet) px(size float64) int { return max(1, int(math.Round(size*cmp.Or(s.Scale, 1)))) }

func (s *Sheet) style(size float64, c color.RGBA, align alignment) textStyle {
	return textStyle{size: s.px(size), color: c, align: align}
}

// shown is the extent of what the panes show when they fit it, in pixels' widths.
func (s *Sheet) shown() r2.Vec {
	return cmp.Or(s.part, r2.Vec{X: float64(s.Picture.X), Y: float64(s.Picture.Y) * cmp.Or(s.World.Aspect, 1)})
}

// cellWidth is the most that a pane can have of a sheet's width.
func (s *Sheet) cellWidth(width, columns int) int {
	return max(0, (width-s.px(margin))/columns-s.px(margin))
}

// chrome is the room around the pictures on a sheet so wide: in each cell, and once on the sheet.
func (s *Sheet) chrome(width, columns int) (cell, sheet image.Point) {
	lines, _ := s.headings(s.cellWidth(width, columns))
	cell = image.Pt(s.px(margin), s.titleRoom(lines)+s.paneLegendRoom()+s.px(margin/2))
	_, legends := s.legendAreas(width)
	sheet = image.Pt(s.px(margin), s.px(margin)+legends+s.captionRoom(width)+s.bannerRoom())
	if s.Spectrum != nil {
		sheet.Y += s.px(spectrumHeight)
	}
	return cell, sheet
}

func (s *Sheet) paneLegendRoom() (room int) {
	for _, p := range s.Panes {
		if p.Legend != nil {
			room = max(room, s.px(smallLegendHeight)+s.lengthsRoom(p.Legend.Scale))
		}
	}
	return room
}

// Placements lays the panes out on a sheet of that size.
func (s *Sheet) Placements(size image.Point) []Placement {
	var (
		grid, cell, room, area image.Point
		zoom                   float64
	)
	for columns := len(s.Panes); columns >= 1; columns-- {
		rows := (len(s.Panes) + columns - 1) / columns
		if columns != s.Columns && (s.Columns != 0 || rows*columns != len(s.Panes)) {
			continue
		}
		around, sheet := s.chrome(size.X, columns)
		free := image.Pt(s.cellWidth(size.X, columns), max(0, (size.Y-sheet.Y)/rows-around.Y))
		if fit := zoomToFit(s.shown(), free); fit > 1.1*zoom {
			grid, cell, room, area, zoom = image.Pt(columns, rows), around, size.Sub(sheet), free, fit
		}
	}
	// Panes are no larger than their pictures and headings, so that labels stay close to them.
	zoom = cmp.Or(s.Viewport.Zoom, zoom)
	lines, heading := s.headings(area.X)
	area.X = min(area.X, max(int(math.Round(zoom*s.shown().X)), heading, s.px(600/float64(len(s.Panes)+1))))
	area.Y = min(area.Y, max(int(math.Round(zoom*s.shown().Y)), s.px(scaleBarRoom)))
	pitch := area.Add(cell)
	origin := image.Pt(s.px(margin)+(room.X-grid.X*pitch.X)/2, s.bannerRoom()+s.px(margin/2)+s.titleRoom(lines)+(room.Y-grid.Y*pitch.Y)/2)
	placements := make([]Placement, len(s.Panes))
	for i := range placements {
		corner := origin.Add(image.Pt(i%grid.X*pitch.X, i/grid.X*pitch.Y))
		pane := image.Rectangle{Min: corner, Max: corner.Add(area)}
		placements[i] = Placement{Area: pane, Clip: pane, Picture: s.Picture, aspect: s.World.Aspect}.With(Viewport{zoom, s.Viewport.Center})
	}
	return placements
}
