package ui

import (
	"errors"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/capture"
)

// keepRegions calls proceed once unsaved regions are saved or, by the user's
// own word, discarded.
func (w *window) keepRegions(proceed func()) {
	if !w.session.Regions().Unsaved {
		proceed()
		return
	}
	w.ask("Save the regions?", message("The regions on "+w.session.Report().Name+" have not been saved."),
		answer{"Cancel", nil},
		answer{"Discard them", func() {
			w.session.DiscardRegions()
			proceed()
		}},
		answer{"Save…", func() { w.saveRegions(proceed) }})
}

// openAnother opens a capture as the command line said to read captures.
func (w *window) openAnother(path string) { w.keepRegions(func() { w.open(path, w.launch.Read) }) }

func (w *window) open(path string, o capture.Options) {
	again := func(o capture.Options) { w.open(path, o) }
	w.background(func() error { return w.session.Open(path, o) }, func(err error) error {
		if err != nil {
			return w.settle(path, o, err, again)
		}
		w.read, w.reopen, w.lastFolder = o, again, filepath.Dir(path)
		w.settings.Remember(path)
		w.installMenu()
		return nil
	})
}

// settle asks the user what the file does not say, or returns the error.
func (w *window) settle(path string, o capture.Options, err error, retry func(capture.Options)) error {
	w.idle.SetText("Nothing is open. Choose Open, or drop a capture here.")
	if missing, is := errors.AsType[*capture.MissingCalibration](err); is {
		text := filepath.Base(path) + " holds raw intensities. Choose the folder with " + missing.Wanted + "."
		w.ask("Where is the calibration?", message(text), answer{"Cancel", nil}, answer{"Choose…", func() {
			w.chooseFolder(func(dir string) {
				o.Calibration = dir
				retry(o)
			})
		}})
		return nil
	}
	ambiguity, is := errors.AsType[*capture.Ambiguity](err)
	if !is {
		return err
	}
	choices := widget.NewSelect(ambiguity.Choices, nil)
	choices.PlaceHolder = "Choose one"
	w.ask("How is it to be read?", container.NewVBox(message(filepath.Base(path)+": "+ambiguity.Question+"."), choices),
		answer{"Cancel", nil}, answer{"Open", func() {
			if settled, err := ambiguity.Settle(o, choices.Selected); err == nil {
				o = settled
			}
			retry(o) // With no choice made, it asks again.
		}})
	return nil
}

func (w *window) watch(dir string, o capture.Options) {
	w.idle.SetText("Waiting for the first frame in " + dir + "…")
	w.background(func() error { return w.session.Watch(dir, o) }, func(err error) error {
		if err == nil {
			w.read, w.reopen = o, func(o capture.Options) { w.watch(dir, o) }
		}
		return err
	})
}

func (w *window) openPhantom() {
	w.keepRegions(func() {
		w.read, w.reopen = capture.Options{}, nil
		go w.session.OpenPhantom()
	})
}

// openListed moves through the captures that were named or dropped together.
func (w *window) openListed(step int) {
	if n := len(w.launch.Paths); n > 1 {
		w.listed = (w.listed + step + n) % n
		w.openAnother(w.launch.Paths[w.listed])
	}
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
	if len(captures) > 0 {
		w.launch.Paths, w.listed = captures, 0
		w.openAnother(captures[0])
	}
}

func (w *window) addRegions(path string) {
	w.showTab(regionsTab)
	w.background(func() error { return w.session.LoadRegions(path) }, nil)
}

func (w *window) loadRegions() { w.chooseFile(w.addRegions) }

func (w *window) saveRegions(then func()) {
	w.save("Save the regions", "-regions", []string{".geojson", ".json"}, w.session.SaveRegions, then)
}

func (w *window) exportStatistics() {
	w.save("Export the regions' statistics", "-regions", []string{".csv"}, w.session.ExportStatistics, nil)
}

func (w *window) exportFigure() {
	w.save("Export the view", "-view", []string{".png", ".svg"}, w.session.ExportFigure, nil)
}

func (w *window) exportMaps() {
	w.save("Export the model's maps", "-maps", []string{".npz", ".tif", ".tiff", ".mat"}, w.session.ExportMaps, nil)
}

func (w *window) loadWeights() {
	w.chooseFile(func(path string) { w.background(func() error { return w.session.UseWeights(path) }, nil) })
}
