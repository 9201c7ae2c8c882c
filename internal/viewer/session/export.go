package session

import (
	"context"
	"errors"
	"fmt"

	"quasiview/internal/export"
	"quasiview/internal/sys/atomicfile"
)

var errNothingOpen = errors.New("there is no frame on show yet")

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
	if err := atomicfile.Check(path, own.shot.doc.files...); err != nil {
		return err
	}
	return write(own)
}

// ExportFigure writes the view with its scales and the model's name, as PNG or
// SVG. It blocks.
func (s *Session) ExportFigure(path string) error {
	return s.export(path, func(n *snapshot) error {
		sheet := s.sheet(n)
		sheet.Caption += fmt.Sprintf("  ·  %v  ·  quasiview, for research use", n.job.Method)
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

// ExportMaps writes the model's maps as data, with the one on show, in the format
// of path's extension. It blocks.
func (s *Session) ExportMaps(path string) error {
	return s.export(path, func(n *snapshot) error { return n.findings.export(n, s.Choices().view(), path) })
}
