package ui

import (
	"errors"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/viewer/session"
)

// keepRegions calls proceed once unsaved regions are saved or, by the user's
// own word, discarded.
func (w *window) keepRegions(proceed func()) {
	d := w.session.Document()
	if !d.Regions().Unsaved {
		proceed()
		return
	}
	w.ask("Save the regions?", message("The regions on "+d.Name()+" have not been saved."),
		answer{"Cancel", nil},
		answer{"Discard them", func() {
			d.DiscardRegions()
			proceed()
		}},
		answer{"Save…", func() { w.saveRegions(d, proceed) }})
}

// openAnother opens a capture as the command line said to read captures.
func (w *window) openAnother(path string) { w.keepRegions(func() { w.open(path, w.launch.Read) }) }

func (w *window) open(path string, o pipeline.Options) {
	var several []string
	w.opening(path, o, func(o pipeline.Options) error {
		err := w.session.Open(path, o)
		if err != nil {
			if several = session.Several(path, err); several != nil {
				return nil
			}
		}
		return err
	}, func() {
		if several != nil {
			w.panel.files.show(several, true)
			w.showTab(filesTab)
			w.open(several[0], o)
			return
		}
		w.panel.files.opened(path)
		w.lastFolder = filepath.Dir(path)
		w.settings.Remember(path)
		w.installMenu()
	})
}

// opening runs open until it succeeds or the user gives up, and then done, if any.
func (w *window) opening(path string, o pipeline.Options, open func(pipeline.Options) error, done func()) {
	w.background(func() error { return open(o) }, func(err error) error {
		if err != nil {
			return w.settle(path, o, err, func(o pipeline.Options) { w.opening(path, o, open, done) })
		} else if done != nil {
			done()
		}
		return nil
	})
}

// settle asks the user what the file does not say, or returns the error.
func (w *window) settle(path string, o pipeline.Options, err error, retry func(pipeline.Options)) error {
	w.idle.SetText("Nothing is open. Choose Open, or drop a capture here.")
	if g := (&guide{window: w, path: path, options: o, retry: retry}); g.offer(err) {
		return nil
	}
	ambiguity, is := errors.AsType[*format.Ambiguity](err)
	if !is {
		return err
	}
	if ambiguity.Setting == pipeline.UltrasoundSetting {
		readAs := func(ultrasound bool) func() {
			return func() {
				o.Ultrasound, o.Polarimetric = ultrasound, !ultrasound
				retry(o)
			}
		}
		w.ask("What kind of data is it?", message(filepath.Base(path)+": "+ambiguity.Question+". The Capture tab can change the answer."),
			answer{"Cancel", nil}, answer{"Ultrasound", readAs(true)}, answer{"Polarimetry", readAs(false)})
		return nil
	}
	choices := widget.NewSelect(ambiguity.Choices, nil)
	choices.PlaceHolder = "Choose one"
	w.ask("How is it to be read?", container.NewVBox(message(filepath.Base(path)+": "+ambiguity.Question+"."), choices),
		answer{"Cancel", nil}, answer{"Open", func() {
			if settled, err := o.With(ambiguity.Setting, choices.Selected); err == nil {
				o = settled
			}
			retry(o) // With no choice made, it asks again.
		}})
	return nil
}

func (w *window) watch(dir string) {
	w.idle.SetText("Waiting for the first frame in " + dir + "…")
	w.background(func() error { return w.session.Watch(dir, w.launch.Read) }, nil)
}

func (w *window) openPhantom() {
	w.keepRegions(func() {
		w.background(func() error { return w.session.OpenPhantom(w.launch.Read) }, nil)
	})
}

func (w *window) dropped(files []fyne.URI) {
	var captures []string
	for _, file := range files {
		if extension := strings.ToLower(file.Extension()); extension == ".geojson" || extension == ".json" {
			w.addRegions(file.Path())
		} else {
			captures = append(captures, file.Path())
		}
	}
	if len(captures) > 1 {
		w.panel.files.show(captures, true)
	}
	if len(captures) > 0 {
		w.openAnother(captures[0])
	}
}

func (w *window) loadWeights() {
	w.chooseFile(func(path string) { w.background(func() error { return w.session.UseWeights(path) }, nil) }, ".npz")
}

// toggleRaw changes between a capture's maps and its raw images.
func (w *window) toggleRaw() {
	d := w.session.Document()
	o, _ := d.Reading()
	switch {
	case d.ShowsRaw():
		w.open(d.Path(), o)
	case d.Path() == "" || !w.session.Report().Capture.IsRaw():
		w.status.flash("This capture has no raw images to show.")
	default:
		w.openRaw(d.Path(), o)
	}
}

func (w *window) openRaw(path string, o pipeline.Options) {
	w.background(func() error { return w.session.OpenRaw(path, o) }, nil)
}

// saveSettings makes options those of a capture's folder.
func (w *window) saveSettings(path string, o pipeline.Options, then func()) {
	o.Read.Key, o.Ultrasound, o.Polarimetric = "", false, false // These belong to one file.
	saved, err := pipeline.SaveConfig(capture.FolderOf(path), o)
	if err != nil {
		w.showError(err)
		return
	}
	w.status.flash("Saved " + saved)
	then()
}

func (w *window) fileCommands() []command {
	const menu = "File"
	return []command{
		{menu, "Open…", fyne.KeyO, control, func() { w.chooseFile(w.openAnother) }},
		{menu, "Open a folder…", fyne.KeyO, control | shift, func() { w.chooseFolder(w.openAnother) }},
		{menu, "Open by name…", fyne.KeyL, control, func() { w.askPath("Open", "A capture's file or folder.", "", "Open", w.openAnother) }},
		{menu, "Watch a folder…", "", 0, func() {
			w.chooseFolder(func(dir string) { w.keepRegions(func() { w.watch(dir) }) })
		}},
		{menu, "Open the phantom", "", 0, w.openPhantom},
		{menu: menu},
		{menu, "List the captures", fyne.KeyB, 0, func() { w.showTab(filesTab) }},
		{menu, "Next capture", fyne.KeyPageDown, 0, func() { w.panel.files.step(1) }},
		{menu, "Previous capture", fyne.KeyPageUp, 0, func() { w.panel.files.step(-1) }},
		{menu, "Compare with another…", "", 0, func() { w.chooseFile(w.openBeside) }},
		{menu, "Difference, or side by side", fyne.KeyD, 0, w.toggleDifference},
		{menu, "Back to one capture", "", 0, w.unpair},
		{menu: menu},
		{menu, "Export the view…", fyne.KeyE, control, w.exportFigure},
		{menu, "Export the maps…", fyne.KeyE, control | shift, w.exportMaps},
		{menu: menu},
		{menu, quitLabel, fyne.KeyQ, control, w.askToQuit},
	}
}
