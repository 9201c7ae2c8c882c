package ui

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/quasisvd"
)

type toolbar struct {
	box                  fyne.CanvasObject
	quantity             choice[render.Quantity]
	echo                 choice[render.Echo]
	mode                 choice[render.Mode]
	model                choice[quasisvd.Model]
	modelBox             fyne.CanvasObject
	aboutMap, aboutModel *widget.Label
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
	usual := slices.DeleteFunc(render.Quantities(), func(q render.Quantity) bool { return q.Group() != "" }) // The Map menu has the rest.
	t := &toolbar{
		quantity: newChoice(usual, func(q render.Quantity) string { return q.Info().Label },
			setter(s, func(c *session.Choices) *render.Quantity { return &c.View.Quantity })),
		echo: newChoice([]render.Echo{render.PowerDoppler, render.FilteredFrame}, render.Echo.String,
			setter(s, func(c *session.Choices) *render.Echo { return &c.View.Echo })),
		mode:     newChoice(render.Modes(), render.Mode.String, setter(s, func(c *session.Choices) *render.Mode { return &c.View.Mode })),
		model:    newChoice(quasisvd.Models(), quasisvd.Model.String, setter(s, func(c *session.Choices) *quasisvd.Model { return &c.Model })),
		aboutMap: smallLabel(), aboutModel: smallLabel(),
	}
	t.modelBox = container.NewHBox(widget.NewLabel("Model"), t.model.Select)
	lists := container.NewHBox(
		button("Open", theme.FolderOpenIcon(), func() { w.chooseFile(w.openAnother) }),
		widget.NewLabel("Map"), t.quantity.Select, t.echo.Select, t.mode.Select, t.modelBox,
	)
	const closer = -13 // Two lines fit beside the lists without their labels' padding.
	about := container.New(layout.NewCustomPaddedVBoxLayout(closer), t.aboutMap, t.aboutModel)
	panel := container.NewPadded(button("Panel", theme.ListIcon(), w.togglePanel))
	t.box = container.NewBorder(nil, nil, container.NewCenter(container.NewPadded(lists)), container.NewCenter(panel), about)
	return t
}

func (t *toolbar) pull(report session.Report, c session.Choices, largeError string) {
	if group := c.View.Quantity.Group(); group == "" {
		t.quantity.show(c.View.Quantity)
	} else if t.quantity.Selected != group {
		t.quantity.Selected = group
		t.quantity.Refresh()
	}
	t.echo.show(c.View.Echo)
	modelled := report.Sources == "" && !report.Raw
	if slices.Contains([]bool{
		setVisible(t.echo.Select, c.View.Ultrasound), setVisible(t.quantity.Select, !c.View.Ultrasound), setVisible(t.modelBox, modelled),
	}, true) {
		t.box.Refresh()
	}
	t.mode.show(c.View.Mode)
	setEnabled(t.quantity.Select, c.View.Mode != render.Grid && c.View.Mode != render.Mosaic)
	t.model.show(c.Model)
	setText(t.aboutMap, map[bool]string{false: aboutView(c.View)}[report.Raw])
	if warns := largeError != ""; warns != t.aboutModel.TextStyle.Bold {
		t.aboutModel.TextStyle.Bold, t.aboutModel.Importance = warns, t.aboutMap.Importance
		if warns {
			t.aboutModel.Importance = widget.DangerImportance
		}
	}
	setText(t.aboutModel, cmp.Or(largeError, map[bool]string{true: aboutModel(c.Model)}[modelled]))
}
