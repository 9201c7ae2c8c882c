package ui

import "fyne.io/fyne/v2"

func (w *window) setTheatre(on bool) {
	w.sizeBefore, w.theatre = w.workbenchSize(), on
	w.setAppearance(w.settings.Appearance)
	w.installMenu()
	w.SetFullScreen(on)
	w.SetContent(w.Content()) // It takes over the menu's room, or gives it back.
	if !on {
		w.Resize(w.sizeBefore)
	}
}

// workbenchSize is the window's size outside the theatre.
func (w *window) workbenchSize() fyne.Size {
	if w.theatre {
		return w.sizeBefore
	}
	return w.Canvas().Size()
}
