package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"
)

const dialogWidth = 560

// answer is a dialog's button. Every answer closes the dialog.
type answer struct {
	label string
	then  func() // may be nil
}

// ask shows a dialog whose last answer is the usual one. It returns a function
// that gives that answer. Escape closes it without any.
func (w *window) ask(title string, content fyne.CanvasObject, answers ...answer) (accept func()) {
	d := dialog.NewCustomWithoutButtons(title, content, w)
	var buttons []fyne.CanvasObject
	for i, a := range answers {
		b := widget.NewButton(a.label, func() {
			if d.Hide(); a.then != nil {
				a.then()
			}
		})
		if i == len(answers)-1 {
			b.Importance, accept = widget.HighImportance, b.OnTapped
		}
		buttons = append(buttons, b)
	}
	d.SetButtons(buttons)
	d.SetOnClosed(func() {
		w.dialogs = slices.DeleteFunc(w.dialogs, func(open openDialog) bool { return open.Dialog == d })
	})
	w.dialogs = append(w.dialogs, openDialog{d, accept})
	d.Show()
	// Wrapped text knows its height only once it has its width.
	for range 2 {
		d.Resize(fyne.NewSize(max(dialogWidth, d.MinSize().Width), d.MinSize().Height))
	}
	return accept
}

// openDialog lets the keyboard answer a dialog.
type openDialog struct {
	dialog.Dialog
	accept func()
}

func message(text string) *widget.Label {
	label := widget.NewLabel(text)
	label.Wrapping = fyne.TextWrapWord
	return label
}

func (w *window) showError(err error) {
	w.ask("That did not work", message(err.Error()), answer{"OK", nil})
}
