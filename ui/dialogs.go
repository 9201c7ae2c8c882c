package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/export"
	"quasiview/internal/viewer/session"
)

const dialogWidth = 640

// answer is a dialog's button. Every answer closes the dialog.
type answer struct {
	label string
	then  func() // may be nil
}

// ask shows a dialog whose last answer is the usual one. Escape closes it without any.
func (w *window) ask(title string, content fyne.CanvasObject, answers ...answer) {
	var accept func()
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
	w.present(d, accept)
}

// present shows a dialog, in which Enter calls accept.
func (w *window) present(d dialog.Dialog, accept func()) {
	d.SetOnClosed(func() {
		w.dialogs = slices.DeleteFunc(w.dialogs, func(open openDialog) bool { return open.Dialog == d })
	})
	w.dialogs = append(w.dialogs, openDialog{d, accept})
	d.Show()
	// Wrapped text knows its height only once it has its width.
	for range 2 {
		d.Resize(fyne.NewSize(max(dialogWidth, d.MinSize().Width), d.MinSize().Height))
	}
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
	w.ask("That did not work", message(session.NameControls(err.Error())), answer{"OK", nil})
}

func (w *window) showHelp() {
	rows := [][2]string{{"Wheel", "Zoom"}, {"Drag", "Pan, or move a region"}, {"Click", "Select a region"}, {"Esc", "Leave a tool or the theatre"}}
	for _, c := range w.commands {
		if c.key != "" {
			rows = append(rows, [2]string{c.keys(), strings.TrimSuffix(c.label, "…")})
		}
	}
	columns := container.NewHBox()
	for column := range slices.Chunk(rows, (len(rows)+2)/3) {
		var keys, labels []string
		for _, row := range column {
			keys, labels = append(keys, row[0]), append(labels, row[1])
		}
		columns.Add(container.New(layout.NewFormLayout(), heading(strings.Join(keys, "\n")), widget.NewLabel(strings.Join(labels, "\n"))))
	}
	w.ask("Keys and mouse", columns, answer{"Close", nil})
}

func (w *window) showAbout() {
	w.ask("quasiview "+export.Version, message("Lu–Chipman maps of Mueller images, with the Quasi-SVD models of C. Hahne beside the exact SVD.\n\n"+
		"For research use. It is not a medical device."), answer{"Close", nil})
}
