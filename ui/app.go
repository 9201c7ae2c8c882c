package ui

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"quasiview/assets"
	"quasiview/internal/export"
	"quasiview/internal/viewer/hush"
	"quasiview/internal/viewer/session"
)

// Run opens the viewer and returns when it closes. It must be called on the
// main thread.
func Run(_ context.Context, launch session.Launch) (err error) {
	started := false
	defer func() {
		if !started && recover() != nil { // GLFW's bindings panic without a display.
			err = fmt.Errorf("cannot open a window on display %q; check DISPLAY, or use --png FILE for the viewer's picture", os.Getenv("DISPLAY"))
		}
	}()
	w := newWindow(newApp(), launch)
	w.quitOnSignal(func() {
		started = true
		hush.Begin()
		w.start()
	})
	hush.End() // Only Fyne can say why a window does not open.
	w.ShowAndRun()
	return nil
}

// newApp returns an application that has nothing to do on stopping.
//
// Fyne 2.7.1 hands what is to be done then to another goroutine, which hands it
// back to the main thread's queue just as that is emptied for the last time. If
// it arrives too late, each waits for the other for ever. So SetOnStopped must
// not be used, and Fyne's own hook goes: it only saves Fyne's preferences, and
// ours are in a file of their own.
func newApp() fyne.App {
	app.SetMetadata(fyne.AppMetadata{
		ID: "quasiview", Name: "quasiview", Version: export.Version, Migrations: map[string]bool{"fyneDo": true},
	})
	a := app.NewWithID("quasiview")
	a.SetIcon(fyne.NewStaticResource("quasiview.svg", assets.Icon))
	if hooks, has := a.Lifecycle().(interface{ SetOnStoppedHookExecuted(func()) }); has {
		hooks.SetOnStoppedHookExecuted(nil)
	}
	return a
}

// quitOnSignal takes the signals from Fyne, which would end GLFW while the gl
// engine may still be using it, and then calls ready on the UI thread. Fyne asks
// for them on a goroutine of its own; that has happened once SIGTERM is no
// longer ignored.
func (w *window) quitOnSignal(ready func()) {
	signal.Ignore(syscall.SIGTERM)
	w.app.Lifecycle().SetOnStarted(func() {
		go func() {
			for deadline := time.Now().Add(5 * time.Second); signal.Ignored(syscall.SIGTERM) && time.Now().Before(deadline); {
				time.Sleep(time.Millisecond)
			}
			signals := make(chan os.Signal, 1)
			signal.Reset(os.Interrupt, syscall.SIGTERM)
			signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
			fyne.Do(ready)
			<-signals
			signal.Stop(signals)
			fyne.Do(w.quit)
		}()
	})
}

func (w *window) askToQuit() { w.keepRegions(w.quit) }

// quit releases the GL context while GLFW still runs, which Fyne ends before it
// reports having stopped. Unsaved regions stay in their recovery file.
func (w *window) quit() {
	if w.quitting {
		return
	}
	w.quitting = true
	size := w.workbenchSize()
	w.settings.Width, w.settings.Height = size.Width, size.Height
	settings, file := w.settings, w.settingsFile
	go func() {
		w.session.Close()
		if file != "" {
			if err := settings.Save(file, w.session.Choices()); err != nil {
				fmt.Fprintln(os.Stderr, "quasiview: the settings were not stored:", err)
			}
		}
		fyne.Do(w.app.Quit)
	}()
}
