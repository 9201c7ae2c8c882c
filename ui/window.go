// Package ui is the viewer's window. Its widgets only pass on the user's choices
// to a session and pull the latest results from it, so nothing heavy runs on
// the UI thread.
package ui

import (
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/capture"
	"quasiview/quasisvd"
	"quasiview/ui/session"
)

// window's fields belong to the UI thread, except pending.
type window struct {
	fyne.Window
	app     fyne.App
	session *session.Session
	read    capture.Options

	picture *pictureView
	toolbar *toolbar
	status  *statusBar

	pending  atomic.Bool // a call of pull is queued
	quitting bool
}

func newWindow(a fyne.App, launch session.Launch) *window {
	w := &window{Window: a.NewWindow("quasiview"), app: a, read: launch.Read}
	w.session = session.New(launch, session.DefaultChoices(), session.Host{MainThread: fyne.DoAndWait, Changed: w.schedulePull})
	w.picture, w.toolbar, w.status = newPictureView(w), newToolbar(w), newStatusBar(w.session)
	w.SetContent(container.NewBorder(w.toolbar.box, w.status.box, nil, nil, w.picture))
	w.SetPadded(false)
	w.Resize(fyne.NewSize(1280, 720))
	w.SetCloseIntercept(w.quit)
	w.Canvas().SetOnTypedRune(func(r rune) {
		if models := quasisvd.Models(); r >= '1' && r <= '8' {
			w.session.Choose(func(c *session.Choices) { c.Model = models[r-'1'] })
		}
	})
	w.Canvas().AddShortcut(&quitShortcut, func(fyne.Shortcut) { w.quit() })
	return w
}

func (w *window) start(launch session.Launch) {
	if len(launch.Paths) == 0 {
		go w.session.OpenPhantom()
	} else {
		w.open(launch.Paths[0])
	}
	go func() {
		for range time.Tick(200 * time.Millisecond) { // Progress changes without a signal.
			w.schedulePull()
		}
	}()
}

// schedulePull keeps at most one call pending, because Fyne queues without bound.
func (w *window) schedulePull() {
	if w.pending.CompareAndSwap(false, true) {
		fyne.Do(w.pull)
	}
}

// pull brings every widget up to date.
func (w *window) pull() {
	if w.quitting {
		return // pending stays set, so nothing more is queued.
	}
	w.pending.Store(false)
	report := w.session.Report()
	if title := report.Name + " – quasiview"; report.Name != "" && title != w.Title() {
		w.SetTitle(title)
	}
	w.picture.pull()
	w.toolbar.pull(w.session.Choices())
	w.status.pull(report)
}

// background runs slow work off the UI thread and shows its error.
func (w *window) background(work func() error) {
	go func() {
		if err := work(); err != nil {
			fyne.Do(func() { dialog.ShowError(err, w) })
		}
	}()
}

func (w *window) open(path string) {
	w.background(func() error { return w.session.Open(path, w.read) })
}

func (w *window) chooseFile(use func(path string)) {
	dialog.ShowFileOpen(func(file fyne.URIReadCloser, _ error) {
		if file != nil {
			_ = file.Close()
			use(file.URI().Path())
		}
	}, w)
}

// quit releases the GL context while GLFW still runs, which Fyne ends before
// it reports having stopped.
func (w *window) quit() {
	if w.quitting {
		return
	}
	w.quitting = true
	go func() {
		w.session.Close()
		fyne.Do(w.app.Quit)
	}()
}

func setText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

func setVisible(object fyne.CanvasObject, visible bool) {
	if visible && !object.Visible() {
		object.Show()
	} else if !visible && object.Visible() {
		object.Hide()
	}
}
