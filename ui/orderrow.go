package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/session"
)

// orderRow stays in view until the user has confirmed or swapped an assumed order.
type orderRow struct {
	window        *window
	box           *fyne.Container
	text          *widget.Label
	confirm, swap *widget.Button
}

func newOrderRow(w *window) *orderRow {
	r := &orderRow{window: w, text: warningLabel()}
	choose := func(swapped bool) func() {
		return func() {
			order, other := w.session.Report().Capture.OrderChoices()
			if swapped {
				order = other
			}
			w.reread("order", order)
		}
	}
	r.confirm, r.swap = button("That is right", nil, choose(false)), button("Swap it", nil, choose(true))
	r.box = container.NewBorder(nil, nil, nil, container.NewCenter(container.NewPadded(container.NewHBox(r.confirm, r.swap))), r.text)
	r.box.Hide()
	return r
}

// pull reports whether the layout has changed.
func (r *orderRow) pull(report session.Report) bool {
	text := report.Capture.Assumption()
	if text != "" {
		setText(r.text, sentence(text))
	}
	_, changeable := r.window.session.Document().Reading()
	setEnabled(r.confirm, changeable)
	setEnabled(r.swap, changeable)
	return setVisible(r.box, text != "")
}
