// Package ui is the viewer's window. Its widgets only pass on the user's choices
// to a session and pull the latest results from it, so nothing heavy runs on
// the UI thread.
package ui

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/export"
	"quasiview/internal/sys/cache"
	"quasiview/internal/viewer/session"
)

// window's fields belong to the UI thread, except pending.
type window struct {
	fyne.Window
	app     fyne.App
	session *session.Session
	launch  session.Launch

	settings     session.Settings
	settingsFile string // empty if they are not to be stored

	idle       *widget.Label // in place of the picture, until there is one
	picture    *pictureView
	toolbar    *toolbar
	player     *player
	status     *statusBar
	order      *orderRow
	panel      *panel
	comparison *comparisonPanel
	commands   []command
	dialogs    []openDialog
	figure     *figureForm // nil until the first export
	lastFolder string
	theatre    bool
	sizeBefore fyne.Size // the theatre
	options    []option
	covered    bool // by a list or a dialog

	pending  atomic.Bool // a call of pull is queued
	quitting bool
}

func newWindow(a fyne.App, launch session.Launch) *window {
	w := &window{Window: a.NewWindow("quasiview"), app: a, launch: launch}
	host := session.Host{MainThread: fyne.DoAndWait, Engines: cache.Engines(export.Version), Changed: w.schedulePull}
	var settingsErr error
	if dir, err := os.UserConfigDir(); err == nil && launch.Bench == nil {
		host.RecoveryDir, w.settingsFile = filepath.Join(dir, "quasiview", "unsaved-regions"), filepath.Join(dir, "quasiview", "settings.json")
		if w.settings, settingsErr = session.LoadSettings(w.settingsFile); settingsErr != nil {
			w.settingsFile = ""
		}
	}
	w.pending.Store(true) // until the window runs
	w.session = session.New(launch, w.settings.Choices(), host)
	w.setAppearance(w.settings.Appearance)
	w.picture, w.toolbar, w.player, w.status = newPictureView(w), newToolbar(w), newPlayer(w.session), newStatusBar(w.session)
	w.idle = widget.NewLabel("Opening…")
	w.panel, w.comparison, w.order = newPanel(w), newComparisonPanel(w), newOrderRow(w)
	middle := container.NewBorder(nil, container.NewVBox(w.comparison.box, w.player.box), nil, nil,
		container.NewStack(w.picture, container.NewCenter(w.idle)))
	w.SetContent(container.NewBorder(w.toolbar.box, container.NewVBox(w.order.box, w.status.box), nil, w.panel.box, middle))
	w.installCommands()
	w.SetPadded(false)
	w.Resize(fyne.NewSize(1280, 720))
	if s := w.settings; s.Width >= 400 && s.Height >= 300 && s.Width < 1e4 && s.Height < 1e4 {
		w.Resize(fyne.NewSize(s.Width, s.Height))
	}
	w.SetCloseIntercept(w.askToQuit)
	w.SetOnDropped(func(_ fyne.Position, files []fyne.URI) { w.dropped(files) })
	if settingsErr != nil {
		w.showError(settingsErr)
	}
	return w
}

func (w *window) start() {
	w.pull()
	switch l := w.launch; {
	case l.Bench != nil:
		go w.bench(l.Bench)
	case l.Stream != nil:
		w.idle.SetText("Waiting for the first frame on standard input…")
		go w.session.Stream(l.Stream, l.Read)
	case l.Watch != "":
		w.watch(l.Watch)
	case len(l.Paths) > 0:
		w.open(l.Paths[0], l.Read)
	default:
		w.background(func() error {
			err := w.session.OpenPhantom(l.Read)
			if waiting := w.session.Unrecovered(); len(waiting) > 0 {
				w.session.Notify("Unsaved regions are waiting; open " + strings.Join(waiting, " or ") + " to get them back.")
			}
			return err
		}, nil)
	}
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
	report, choices := w.session.Report(), w.session.Choices()
	if title := report.Name + " – quasiview"; report.Name != "" && title != w.Title() {
		w.SetTitle(title)
	}
	if choices.Theatre != w.theatre {
		w.setTheatre(choices.Theatre)
	}
	w.releaseKeyboard()
	w.picture.pull()
	relayout := []bool{
		setVisible(w.toolbar.box, !w.theatre), setVisible(w.panel.box, choices.Panel && !w.theatre),
		setVisible(w.idle, report.Name == ""), w.player.pull(w.theatre), w.status.pull(report, w.theatre), w.comparison.pull(w.theatre),
		w.order.pull(report),
	}
	w.toolbar.pull(report, choices, w.status.largeError())
	w.tickMenus(choices)
	if w.panel.box.Visible() {
		w.panel.pull(report, choices)
	}
	if slices.Contains(relayout, true) {
		w.Content().Refresh()
	}
}

// background runs slow work off the UI thread, and then done, if it is not nil,
// on it. An error that done does not take is shown.
func (w *window) background(work func() error, done func(error) error) {
	go func() {
		err := work()
		fyne.Do(func() {
			if w.quitting || errors.Is(err, context.Canceled) {
				return
			}
			if done != nil {
				err = done(err)
			}
			if err != nil {
				w.showError(err)
			}
		})
	}()
}
