package ui

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"quasiview/assets"
	"quasiview/internal/hush"
	"quasiview/internal/version"
	"quasiview/ui/session"
)

// Run opens the viewer and returns when it closes. It must be called on the
// main thread.
func Run(_ context.Context, launch session.Launch) error {
	hush.End()
	app.SetMetadata(fyne.AppMetadata{
		ID: "quasiview", Name: "quasiview", Version: version.Number, Migrations: map[string]bool{"fyneDo": true},
	})
	a := app.NewWithID("quasiview")
	a.SetIcon(fyne.NewStaticResource("quasiview.svg", assets.Icon))
	w := newWindow(a, launch)
	a.Lifecycle().SetOnStarted(func() {
		w.quitOnSignal()
		w.start(launch)
	})
	w.ShowAndRun()
	return nil
}

// quitOnSignal takes the signals from Fyne, which would end GLFW while the gl
// engine may still be using it.
func (w *window) quitOnSignal() {
	signals := make(chan os.Signal, 1)
	signal.Reset(os.Interrupt, syscall.SIGTERM)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		fyne.Do(w.quit)
	}()
}
