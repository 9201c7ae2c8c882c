package session

import (
	"context"
	"errors"
	"fmt"
	"io"

	"quasiview/internal/atomicfile"
	"quasiview/internal/export"
	"quasiview/internal/metrics"
	"quasiview/internal/region"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

var errNothingOpen = errors.New("there is no frame on show yet")

func (s *Session) checkOutput(path string) error {
	var inputs []string
	s.locked(func() {
		if s.source != nil {
			inputs = s.source.files
		}
	})
	return atomicfile.Check(path, inputs...)
}

// export calls write with a copy of what is on show, so that a slow disk does
// not hold up a live picture.
func (s *Session) export(path string, write func(*snapshot) error) error {
	if !s.enter() {
		return context.Canceled
	}
	defer s.running.Done()
	var own *snapshot
	s.withFront(func(n *snapshot) { own = n.clone() })
	if own == nil {
		return errNothingOpen
	}
	if err := s.checkOutput(path); err != nil {
		return err
	}
	return write(own)
}

// ExportFigure writes the view with its scales and the model's name, as PNG or
// SVG. It blocks.
func (s *Session) ExportFigure(path string) error {
	return s.export(path, func(n *snapshot) error {
		sheet := s.sheet(n)
		sheet.Caption += fmt.Sprintf("  ·  %v  ·  quasiview, for research use", n.job.method)
		for i := range sheet.Outlines {
			sheet.Outlines[i].Selected = false
		}
		size := sheet.NaturalSize()
		if sheet.Viewport.Zoom != 0 { // The same part of the picture as on the screen.
			s.locked(func() { size, sheet.Scale = s.screen.Size, s.screen.Scale })
		}
		return export.Figure(path, sheet, size)
	})
}

// ExportMaps writes the model's maps as data, in the format of path's extension. It blocks.
func (s *Session) ExportMaps(path string) error {
	return s.export(path, func(n *snapshot) error {
		if n.doppler != nil {
			return n.exportFiltered(path)
		}
		meta := export.NewMeta(n.shot.info, lupchipman.Options{Method: n.job.method, Tolerance: s.tolerance}, n.where)
		if meta.ValidShare = metrics.Figure(n.model.ValidShare()); n.shot.source.frames != 1 {
			meta.Frame = &n.shot.number
		}
		return export.One(n.model.Result).Write(path, export.FormatOf(path), meta)
	})
}

// ExportStatistics writes every region's statistics, by model and exactly, as CSV. It blocks.
func (s *Session) ExportStatistics(path string) error {
	return s.export(path, func(n *snapshot) error {
		sources := []region.Source{{Model: n.job.method.String()}, {Model: exactTitle}}
		views := []render.View{{Echo: render.PowerDoppler}, {Echo: render.FilteredFrame}}
		if n.doppler == nil {
			views = nil
			for _, q := range measurable() {
				views = append(views, render.View{Quantity: q})
			}
		}
		for _, v := range views {
			model, exact := n.maps(v)
			for i, m := range []region.Map{model, exact} {
				sources[i].Capture, sources[i].Frame, sources[i].Maps = n.shot.info.Path, n.shot.number, append(sources[i].Maps, m)
			}
		}
		return atomicfile.Write(path, func(w io.Writer) error { return region.WriteCSV(w, s.Regions().List, sources) })
	})
}
