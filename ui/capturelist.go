package ui

import (
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

// captureList lists the captures that were named together, or else those beside the open one.
type captureList struct {
	window *window
	box    *fyne.Container
	list   *widget.List
	where  *widget.Label
	keep   check
	pair   *fyne.Container // what only a pair needs

	paths        []string // absolute
	folder       string   // that they share
	named        bool     // The user chose them.
	at           int      // where stepping goes on from, even if that one failed to open
	open, beside string
}

func newCaptureList(w *window) *captureList {
	l := &captureList{window: w, where: smallLabel()}
	l.where.Text = "Open a capture to list its folder."
	l.list = widget.NewList(func() int { return len(l.paths) }, newCaptureRow, l.fillRow)
	l.list.OnSelected = func(i int) {
		l.list.UnselectAll()
		unfocus(l.list)
		l.choose(i)
	}
	l.keep = newCheck("Keep the zoom and the colour limits", func(on bool) { w.session.Document().KeepView(on) })
	l.pair = container.NewGridWithColumns(2, button("Difference", nil, w.toggleDifference), button("Back to A alone", nil, w.unpair))
	l.pair.Hide()
	l.box = container.NewPadded(container.NewBorder(l.where, container.NewVBox(l.pair, l.keep.Check), nil, nil, l.list))
	if len(w.launch.Paths) > 1 {
		l.show(w.launch.Paths, true)
	}
	return l
}

func newCaptureRow() fyne.CanvasObject {
	name, compare := widget.NewLabel(""), button("Compare", nil, nil)
	name.Truncation, compare.Importance = fyne.TextTruncateEllipsis, widget.LowImportance
	return container.NewBorder(nil, nil, nil, compare, name)
}

func (l *captureList) fillRow(i int, row fyne.CanvasObject) {
	objects, path := row.(*fyne.Container).Objects, l.paths[i]
	name, compare := objects[0].(*widget.Label), objects[1].(*widget.Button)
	text, marked := strings.TrimPrefix(path, l.folder), path == l.open || path == l.beside
	switch {
	case path == l.beside:
		text = "B: " + text
	case marked && l.beside != "":
		text = "A: " + text
	}
	if name.TextStyle.Bold, name.Importance = marked, widget.MediumImportance; marked {
		name.Importance = widget.HighImportance
	}
	name.SetText(text)
	compare.OnTapped = func() {
		unfocus(compare)
		l.window.openBeside(path)
	}
	setVisible(compare, !marked && l.open != "")
	row.Refresh()
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); path != "" && err == nil {
		return whole
	}
	return path
}

func (l *captureList) show(paths []string, named bool) {
	l.paths, l.named = nil, named
	for _, path := range paths {
		l.paths = append(l.paths, absolute(path))
	}
	l.folder, _ = filepath.Split(l.paths[0])
	for l.folder != "" && slices.ContainsFunc(l.paths, func(path string) bool { return !strings.HasPrefix(path, l.folder) }) {
		l.folder, _ = filepath.Split(l.folder[:len(l.folder)-1])
	}
	l.at = max(0, slices.Index(l.paths, l.open))
	l.where.SetText("In " + filepath.Base(l.folder) + "; Page Up and Page Down step through.")
	l.list.Refresh()
}

// opened lists a capture's neighbours, unless it is among those that the user named.
func (l *captureList) opened(path string) {
	l.pull()
	if path = absolute(path); l.named && slices.Contains(l.paths, path) {
		return
	}
	var found []string
	l.window.background(func() error {
		found = capture.Neighbours(path)
		return nil
	}, func(error) error {
		if l.open == path {
			l.show(found, false)
		}
		return nil
	})
}

func (l *captureList) choose(i int) {
	l.window.keepRegions(func() {
		l.at = i
		l.window.open(l.paths[i], l.window.launch.Read)
	})
}

func (l *captureList) step(by int) {
	if n := len(l.paths); n > 1 {
		l.choose((l.at + by + n) % n)
	}
}

func (l *captureList) pull() {
	d := l.window.session.Document()
	l.keep.show(d.KeepsView())
	open, beside := absolute(d.Path()), absolute(d.Paired())
	if open == l.open && beside == l.beside {
		return
	}
	l.open, l.beside = open, beside
	setVisible(l.pair, beside != "")
	l.box.Refresh()
	if i := slices.Index(l.paths, open); i >= 0 {
		l.at = i
		l.list.ScrollTo(i)
	}
}

// openBeside reads the second capture as the command line said to, not as the first is read.
func (w *window) openBeside(path string) {
	w.opening(path, w.launch.Read, func(o pipeline.Options) error { return w.session.OpenBeside(path, o) }, func() { w.showTab(filesTab) })
}

func (w *window) unpair() {
	if d := w.session.Document(); d.Paired() != "" {
		o, _ := d.Reading()
		w.session.Choose(func(c *session.Choices) { c.View.Mode = render.SideBySide }) // A difference would now mean something else.
		w.open(d.Path(), o)
	}
}

func (w *window) toggleDifference() {
	w.session.Choose(func(c *session.Choices) {
		c.View.Mode = next([]render.Mode{render.Difference, render.SideBySide}, c.View.Mode, 1)
	})
}
