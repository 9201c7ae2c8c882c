package session

import (
	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/render"
)

// placements lays the panes out for a viewport. It needs the mutex.
func (s *Session) placements(v render.Viewport) []render.Placement {
	if s.easel.layout == nil {
		return nil
	}
	layout := *s.easel.layout
	layout.Viewport = v
	return layout.Placements(s.screen.Size)
}

// Placements says where the panes are on the screen.
func (s *Session) Placements() []render.Placement {
	return get(s, func() []render.Placement { return s.placements(s.doc.viewport) })
}

// Magnification is the screen's pixels to one of the capture, or zero before the first picture.
func (s *Session) Magnification() float64 {
	if p := s.Placements(); len(p) > 0 {
		return p[0].Zoom
	}
	return 0
}

// ZoomAt zooms by a factor about a point on the screen.
func (s *Session) ZoomAt(screen r2.Vec, factor float64) {
	s.onPane(screen, func(pane int, before render.Placement) {
		v := render.Viewport{Zoom: min(before.Zoom*factor, maxZoom), Center: before.Center}
		if fit := s.placements(render.Viewport{})[0].Zoom; v.Zoom <= fit*1.001 {
			s.doc.viewport = render.Viewport{}
			return
		}
		after := s.placements(v)[pane]
		v.Center = r2.Add(after.Center, r2.Sub(before.ToPicture(screen), after.ToPicture(screen)))
		s.doc.viewport = after.With(v).Viewport
	})
	s.redraw()
}

// Zoom zooms by a factor about the middle.
func (s *Session) Zoom(factor float64) {
	if p := s.Placements(); len(p) > 0 {
		s.ZoomAt(p[0].ToScreen(p[0].Center), factor)
	}
}

// ActualSize gives each pixel of the capture one of the screen.
func (s *Session) ActualSize() {
	if p := s.Placements(); len(p) > 0 {
		s.SetViewport(render.Viewport{Zoom: 1, Center: p[0].Center})
	}
}

// SetViewport shows a part of the picture; the zero value shows all of it.
func (s *Session) SetViewport(v render.Viewport) {
	s.locked(func() { s.doc.viewport = v })
	s.redraw()
}
