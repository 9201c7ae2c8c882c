package session

import (
	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// Choices are what the user has selected.
type Choices struct {
	Model quasisvd.Model
	// Refine is the number of Jacobi sweeps, for the models that take them.
	Refine int
	Engine engine.Kind
	View   render.View
	Tool   Tool
	// Theatre shows one map, large, for an operating theatre.
	Theatre bool
	// Panel says whether anyone is looking at the pixel's and the regions' figures.
	Panel bool

	muellerModel quasisvd.Model // the one to go back to, while ultrasound is open
	workbench    *Choices       // those to go back to, while in the theatre
}

// setUltrasound changes the kind of data. Ultrasound begins with the exact model
// unless keepModel is set, since the learned filters are poor.
func (c *Choices) setUltrasound(ultrasound, keepModel bool) {
	switch {
	case ultrasound == c.View.Ultrasound:
	case !ultrasound:
		c.Model = c.muellerModel
	default:
		if c.muellerModel = c.Model; !keepModel {
			c.Model = quasisvd.Exact
		}
	}
	c.View.Ultrasound = ultrasound
}

// DefaultChoices are those of a first start.
func DefaultChoices() Choices {
	c := Choices{Model: quasisvd.LieNNRNN, View: render.DefaultView}
	c.View.Quantity = render.Fibres
	return c
}

// Choices returns what the user has selected.
func (s *Session) Choices() Choices { return get(s, func() Choices { return s.choices }) }

// Choose changes the choices. change must not call the session.
func (s *Session) Choose(change func(*Choices)) {
	s.locked(func() {
		before := s.choices
		change(&s.choices)
		s.choices.followTheatre(s.theatreMethod)
		if c := s.choices; c.Model != before.Model || c.Refine != before.Refine || c.Engine != before.Engine {
			s.computing.interrupt()
			s.compute.send()
		}
		switch d := s.doc; {
		case s.choices.Theatre && !before.Theatre: // A zoom that was left on must not hide part of the field.
			d.workbenchViewport, d.viewport = d.viewport, render.Viewport{}
		case before.Theatre && !s.choices.Theatre:
			d.viewport = d.workbenchViewport
		}
		if s.choices.Tool != before.Tool {
			s.doc.pointer.gesture, s.doc.pointer.draft = idle, nil
		}
	})
	s.redraw()
}

// UseWeights loads a weight file and switches to its model. It blocks.
func (s *Session) UseWeights(path string) error {
	library := get(s, func() weights.Library { return s.library })
	library, err := library.With(path)
	if err != nil {
		return err
	}
	model := library[len(library)-1].Network.Model
	size := 3
	if s.Choices().View.Ultrasound {
		size = library.Ensemble(model)
	}
	if _, err := library.Method(model, size); err != nil {
		return err
	}
	s.setLibrary(library)
	s.Choose(func(c *Choices) { c.Model = model })
	return nil
}

// UseShippedWeights forgets the user's weights.
func (s *Session) UseShippedWeights() { s.setLibrary(nil) }

func (s *Session) setLibrary(library weights.Library) {
	s.locked(func() {
		s.library = library
		s.computing.interrupt()
	})
	s.compute.send()
}

// view is the chosen view, as far as the theatre and ultrasound allow it.
func (c Choices) view() render.View {
	if c.Theatre {
		c.View.Mode = render.Single
	}
	if c.View.Ultrasound && (c.View.Mode == render.Grid || c.View.Mode == render.Mosaic) {
		c.View.Mode = render.SideBySide
	}
	return c.View
}
