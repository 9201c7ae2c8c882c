package session

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
	"quasiview/internal/render"
)

// Tool is what dragging or clicking on the picture does: it draws regions of
// that kind, or else, as Pan, moves the picture or the selected region.
type Tool = region.Kind

// Pan is the tool that draws nothing.
const Pan Tool = ""

const (
	maxZoom = 96
	// reach is how near, in screen pixels at scale 1, counts as on a line or a corner.
	reach = 7
)

type gesture uint8

const (
	idle gesture = iota
	panning
	dividing
	drawing
	moving
	reshaping
	cutting // the singular-value curve
)

// edits reports whether the gesture changes the selected region.
func (g gesture) edits() bool { return g == moving || g == reshaping }

// pointer is the mouse. Its points are on the picture, not on the screen.
type pointer struct {
	at      r2.Vec
	known   bool
	gesture gesture
	pane    int
	start   r2.Vec
	handle  int            // that is being dragged
	draft   *region.Region // being drawn, or the selected region being changed
}

// onPane calls use, under the mutex, with the pane under a point on the
// screen, or the pane where the present gesture began.
func (s *Session) onPane(screen r2.Vec, use func(pane int, p render.Placement)) {
	s.locked(func() {
		placements, pane := s.placements(s.doc.viewport), s.doc.pointer.pane
		if s.doc.pointer.gesture == idle {
			pane = slices.IndexFunc(placements, func(p render.Placement) bool { return image.Pt(int(screen.X), int(screen.Y)).In(p.Area) })
		}
		if pane >= 0 && pane < len(placements) {
			use(pane, placements[pane])
		}
	})
}

// within keeps a point on the picture.
func within(p render.Placement, screen r2.Vec) r2.Vec {
	at := p.ToPicture(screen)
	return r2.Vec{X: min(max(at.X, 0), float64(p.Picture.X)), Y: min(max(at.Y, 0), float64(p.Picture.Y))}
}

// Hover notes where the pointer is.
func (s *Session) Hover(screen r2.Vec) {
	s.onPane(screen, func(_ int, p render.Placement) {
		if s.doc.pointer.at, s.doc.pointer.known = within(p, screen), true; s.doc.pointer.draft != nil {
			s.paint.send()
		}
		s.measure.send()
	})
}

// Drag reports a movement with the button down. The first begins a gesture.
func (s *Session) Drag(from, to r2.Vec) {
	if s.cut(from, to, cutting) {
		return
	}
	s.onPane(from, func(pane int, p render.Placement) {
		ptr := &s.doc.pointer
		if ptr.gesture == idle {
			ptr.gesture, ptr.pane, ptr.start = s.gestureAt(p, from), pane, within(p, from)
		}
		ptr.at, ptr.known = within(p, to), true
		switch ptr.gesture {
		case dividing:
			s.choices.View.Divider = min(1, max(0, (to.X-float64(p.Area.Min.X))/float64(p.Area.Dx())))
		case drawing:
			ptr.draft = new(region.Between(s.choices.Tool, ptr.start, ptr.at))
		case moving:
			if selected, found := s.doc.regions.selection(); found {
				ptr.draft = new(selected.Moved(r2.Sub(ptr.at, ptr.start)))
			}
		case reshaping:
			if selected, found := s.doc.regions.selection(); found && ptr.handle < len(selected.Handles()) {
				ptr.draft = new(selected.Reshaped(ptr.handle, ptr.at))
			}
		default:
			if s.doc.viewport.Zoom != 0 {
				s.doc.viewport = p.With(render.Viewport{Zoom: p.Zoom, Center: r2.Add(p.Center, r2.Sub(p.ToPicture(from), p.ToPicture(to)))}).Viewport
			}
		}
	})
	s.redraw()
}

// cut moves the cutoff to a point, if the gesture began on the singular-value
// curve, and leaves the pointer in the state then. The filter is not
// interrupted, so that its picture follows a drag.
func (s *Session) cut(from, to r2.Vec, then gesture) (taken bool) {
	s.locked(func() {
		if s.easel.layout == nil {
			return
		}
		_, onCurve := s.easel.layout.CutoffAt(s.screen.Size, image.Pt(int(from.X), int(from.Y)))
		if taken = s.doc.pointer.gesture == cutting || s.doc.pointer.gesture == idle && onCurve; taken {
			s.doc.cutoff, _ = s.easel.layout.CutoffAt(s.screen.Size, image.Pt(int(to.X), int(to.Y)))
			s.doc.pointer.gesture = then
			s.compute.send()
		}
	})
	return taken
}

// handleAt returns the nearest handle within reach on the screen, or −1.
func handleAt(r region.Region, p render.Placement, screen r2.Vec, reach float64) int {
	nearest := -1
	for i, handle := range r.Handles() {
		if distance := r2.Norm(r2.Sub(p.ToScreen(handle), screen)); distance <= reach {
			nearest, reach = i, distance
		}
	}
	return nearest
}

func (s *Session) gestureAt(p render.Placement, screen r2.Vec) gesture {
	near, view := reach*max(1, s.screen.Scale), s.choices.view()
	selected, found := s.doc.regions.selection()
	if s.doc.pointer.handle = -1; found {
		s.doc.pointer.handle = handleAt(selected, p, screen, near)
	}
	switch tool := s.choices.Tool; {
	case tool == region.Polygon:
		return idle
	case tool != Pan:
		return drawing
	case s.doc.pointer.handle >= 0:
		return reshaping
	case view.Mode == render.Swipe && math.Abs(screen.X-float64(p.DividerX(view.Divider))) < 2*near:
		return dividing
	case found && selected.Hits(p.ToPicture(screen), near/p.Zoom):
		return moving
	case view.Mode == render.Swipe && s.doc.viewport.Zoom == 0:
		return dividing
	default:
		return panning
	}
}

// Release ends a gesture, at a point on the screen.
func (s *Session) Release(screen r2.Vec) {
	if s.cut(screen, screen, idle) {
		return
	}
	if s.Choices().Tool == region.Polygon { // A hand that slips while clicking still means a corner.
		s.Click(screen)
		return
	}
	s.locked(func() {
		ptr := &s.doc.pointer
		switch size := r2.Sub(ptr.at, ptr.start); {
		case ptr.draft == nil:
		case ptr.gesture.edits():
			s.editSelected(func(r *region.Region) { *r = *ptr.draft })
		case math.Abs(size.X*size.Y) >= 1 || ptr.draft.Kind == region.Line && r2.Norm(size) >= 1:
			s.addRegion(*ptr.draft)
		}
		ptr.gesture, ptr.draft = idle, nil
	})
	s.redraw()
}

// Click adds a polygon's corner, or selects the region under the pointer.
// Clicking the first corner, or the last one again, closes the polygon.
func (s *Session) Click(screen r2.Vec) {
	if s.cut(screen, screen, idle) {
		return
	}
	s.onPane(screen, func(_ int, p render.Placement) {
		ptr, at, near := &s.doc.pointer, within(p, screen), reach*max(1, s.screen.Scale)/p.Zoom
		ptr.at, ptr.known = at, true
		if s.choices.Tool != region.Polygon {
			s.doc.regions.choose(s.doc.regions.at(at, near), false)
			return
		}
		var corners []r2.Vec
		if ptr.draft != nil {
			corners = ptr.draft.Rings[0]
		}
		if len(corners) >= 3 && (r2.Norm(r2.Sub(at, corners[0])) < near || r2.Norm(r2.Sub(at, corners[len(corners)-1])) < near/2) {
			s.closePolygon()
			return
		}
		ptr.draft = &region.Region{Kind: region.Polygon, Rings: [][]r2.Vec{append(slices.Clip(corners), at)}}
	})
	s.redraw()
}

// ClickAdding is a click with Ctrl or Shift down, which keeps the other regions selected.
func (s *Session) ClickAdding(screen r2.Vec) {
	s.onPane(screen, func(_ int, p render.Placement) {
		s.doc.regions.choose(s.doc.regions.at(within(p, screen), reach*max(1, s.screen.Scale)/p.Zoom), true)
	})
	s.redraw()
}

func (s *Session) closePolygon() {
	if draft := s.doc.pointer.draft; draft != nil && draft.Kind == region.Polygon && s.doc.pointer.gesture == idle && len(draft.Rings[0]) >= 3 {
		s.doc.pointer.draft = nil
		s.addRegion(*draft)
	}
}

// ClosePolygon finishes the polygon being drawn.
func (s *Session) ClosePolygon() {
	s.locked(s.closePolygon)
	s.redraw()
}

// outlines needs the mutex.
func (d *Document) outlines(c Choices) []render.Outline {
	var outlines []render.Outline
	for i, r := range d.regions.list {
		if last := i+1 == d.regions.selected; !last || !d.pointer.gesture.edits() {
			outlines = append(outlines, render.Outline{Region: r, Selected: last || slices.Contains(d.regions.beside, i), Editable: last && !c.Theatre})
		}
	}
	if d.pointer.draft != nil {
		draft := *d.pointer.draft
		if c.Tool == region.Polygon { // The next side follows the pointer.
			draft.Kind, draft.Rings = region.Line, [][]r2.Vec{append(slices.Clip(draft.Rings[0]), d.pointer.at)}
		}
		outlines = append(outlines, render.Outline{Region: draft, Selected: true, Editable: true})
	}
	return outlines
}
