package session

import (
	"image"
	"time"

	"quasiview/internal/render"
)

// Picture is a painted sheet.
type Picture struct {
	*image.RGBA
	Placements []render.Placement
	// Arrived is when the frame in it reached the viewer.
	Arrived time.Time
}

// easel rotates three pictures: one on the screen, one ready, one being painted.
type easel struct {
	shown, ready, spare *Picture
}

// SetScreen says how large to paint, and in which colours.
func (s *Session) SetScreen(screen Screen) {
	s.locked(func() {
		if screen != s.screen {
			s.screen = screen
			s.paint.send()
		}
	})
}

// HasNewPicture reports whether TakePicture would return another one.
func (s *Session) HasNewPicture() (has bool) {
	s.locked(func() { has = s.easel.ready != nil })
	return has
}

// TakePicture returns the newest picture, or nil before the first. It stays
// untouched until a later call returns another.
func (s *Session) TakePicture() (p *Picture) {
	s.locked(func() {
		if e := &s.easel; e.ready != nil {
			e.spare, e.shown, e.ready = e.shown, e.ready, nil
		}
		p = s.easel.shown
	})
	return p
}

// sheet arranges a snapshot as the user has chosen.
func (s *Session) sheet(n *snapshot) (sheet *render.Sheet) {
	s.locked(func() {
		if s.heldFor != n.shot.source {
			s.heldFor, s.held = n.shot.source, render.Held{}
		}
		sheet = n.scene().Sheet(s.choices.View, s.held)
		sheet.Viewport = s.choices.Viewport
	})
	return sheet
}

func (s *Session) paintOnce() {
	s.withFront(func(n *snapshot) {
		var (
			screen Screen
			p      *Picture
		)
		s.locked(func() { screen, p, s.easel.spare = s.screen, s.easel.spare, nil })
		if screen.Size.X < 1 || screen.Size.Y < 1 {
			return
		}
		if p == nil || p.Rect.Max != screen.Size {
			p = &Picture{RGBA: image.NewRGBA(image.Rectangle{Max: screen.Size})}
		}
		sheet := s.sheet(n)
		sheet.Theme, sheet.Scale = screen.Theme, screen.Scale
		sheet.Draw(p.RGBA)
		p.Placements, p.Arrived = sheet.Placements(screen.Size), n.shot.arrived
		s.locked(func() {
			if s.easel.ready != nil {
				s.easel.spare = s.easel.ready
			}
			s.easel.ready = p
		})
		s.changed()
	})
}
