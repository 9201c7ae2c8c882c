package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/quasisvd"
)

type toolbar struct {
	box      fyne.CanvasObject
	quantity choice[render.Quantity]
	echo     choice[render.Echo]
	mode     choice[render.Mode]
	model    choice[quasisvd.Model]
	refine   choice[int]
	engine   choice[engine.Kind]
}

// setter returns a function that stores a value in one field of the choices.
func setter[T comparable](s *session.Session, field func(*session.Choices) *T) func(T) {
	return func(value T) { s.Choose(func(c *session.Choices) { *field(c) = value }) }
}

func sweepsLabel(n int) string {
	switch n {
	case 0:
		return "not refined"
	case 1:
		return "1 Jacobi sweep"
	default:
		return fmt.Sprintf("%d Jacobi sweeps", n)
	}
}

func newToolbar(w *window) *toolbar {
	s := w.session
	t := &toolbar{
		quantity: newChoice(render.Quantities(), func(q render.Quantity) string { return q.Info().Label },
			setter(s, func(c *session.Choices) *render.Quantity { return &c.View.Quantity })),
		echo: newChoice([]render.Echo{render.PowerDoppler, render.FilteredFrame}, render.Echo.String,
			setter(s, func(c *session.Choices) *render.Echo { return &c.View.Echo })),
		mode:   newChoice(render.Modes(), render.Mode.String, setter(s, func(c *session.Choices) *render.Mode { return &c.View.Mode })),
		model:  newChoice(quasisvd.Models(), quasisvd.Model.String, setter(s, func(c *session.Choices) *quasisvd.Model { return &c.Model })),
		refine: newChoice([]int{0, 1, 2, 3}, sweepsLabel, setter(s, func(c *session.Choices) *int { return &c.Refine })),
		engine: newChoice(engine.Kinds(), engine.Kind.String, setter(s, func(c *session.Choices) *engine.Kind { return &c.Engine })),
	}
	t.box = container.NewPadded(container.NewHBox(
		button("Open", theme.FolderOpenIcon(), func() { w.chooseFile(w.openAnother) }),
		widget.NewLabel("Map"), t.quantity.Select, t.echo.Select, t.mode.Select,
		widget.NewLabel("Model"), t.model.Select, t.refine.Select, widget.NewLabel("Engine"), t.engine.Select,
		layout.NewSpacer(), button("Panel", theme.ListIcon(), w.togglePanel),
	))
	return t
}

func (t *toolbar) pull(c session.Choices) {
	t.quantity.show(c.View.Quantity)
	t.echo.show(c.View.Echo)
	if a, b := setVisible(t.echo.Select, c.View.Ultrasound), setVisible(t.quantity.Select, !c.View.Ultrasound); a || b {
		t.box.Refresh()
	}
	t.mode.show(c.View.Mode)
	setEnabled(t.quantity.Select, c.View.Mode != render.Grid && c.View.Mode != render.Mosaic)
	t.model.show(c.Model)
	t.engine.show(c.Engine)
	refinable := c.Model.Info().Refinable && !c.View.Ultrasound
	if !refinable {
		c.Refine = 0
	}
	t.refine.show(c.Refine)
	setEnabled(t.refine.Select, refinable)
}
