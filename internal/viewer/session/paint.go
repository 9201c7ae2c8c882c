package session

import (
	"image"
	"time"

	"quasiview/internal/render"
)

// Picture is a painted sheet.
type Picture struct {
	*image.RGBA
	// Arrived is when the frame in it reached the viewer.
	Arrived time.Time
}

// easel rotates three pictures: one on the screen, one ready, one being painted.
type easel struct {
	shown, ready, spare *Picture
	// layout is the last sheet, which says where the panes are. Its layers are stale.
	layout *render.Sheet
	banner render.Banner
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
func (s *Session) HasNewPicture() bool { return get(s, func() bool { return s.easel.ready != nil }) }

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
	// What takes long is made outside the lock, which the window needs.
	v, d := s.Choices().view(), n.shot.doc
	arrange := n.findings.scene(n, v)
	s.locked(func() {
		sheet = arrange(v, d.held)
		sheet.World = n.shot.info.Scale
		sheet.Viewport, sheet.Outlines, sheet.Caption = d.viewport, d.outlines(s.choices), n.shot.caption()+sheet.Caption
	})
	return sheet
}

// scaleOnShow needs the mutex.
func (s *Session) scaleOnShow() render.Range {
	if s.doc.ShowsRaw() {
		return render.Range{Raw: true}
	}
	return s.choices.view().Range()
}

// Limits returns those of the view's colour scale, once it has been drawn.
func (s *Session) Limits() (limits render.Limits, known bool) {
	s.locked(func() { limits, known = s.doc.held[s.scaleOnShow()] })
	return limits, known
}

// SetLimits changes the view's colour scale, unless the limits make no sense.
func (s *Session) SetLimits(limits render.Limits) {
	s.locked(func() {
		if span := limits.High - limits.Low; span > 1e-30 && span < 1e30 {
			s.doc.held[s.scaleOnShow()] = limits
		}
	})
	s.redraw()
}

// ResetLimits fits the colour scales to the frame on show.
func (s *Session) ResetLimits() {
	s.locked(func() { clear(s.doc.held) })
	s.redraw()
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
		s.locked(func() {
			if sheet.Banner = s.banner(n); s.choices.Theatre {
				sheet.Theme, sheet.Scale = render.Dark, max(screen.Scale, float64(screen.Size.Y)/560)
				sheet.Distant = true
				s.wordForTheatre(sheet, n)
			}
		})
		sheet.Draw(p.RGBA)
		p.Arrived = n.shot.arrived
		s.locked(func() {
			if s.easel.ready != nil {
				s.easel.spare = s.easel.ready
			}
			s.easel.ready, s.easel.layout, s.easel.banner = p, sheet, sheet.Banner
		})
		s.changed()
	})
}

// Screen is the room that the window has for the picture.
type Screen struct {
	Size  image.Point // in pixels
	Scale float64
	Theme render.Theme
}
