package ui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/atomicfile"
)

// guide leads from raw images without a calibration to their maps: choose the
// references or the table, see the verdict, see the maps.
type guide struct {
	*window
	path     string
	options  pipeline.Options
	retry    func(pipeline.Options)
	remember *widget.Check
}

// offer starts the guide, if an error is one that it can mend.
func (g *guide) offer(err error) bool {
	g.remember = widget.NewCheck("Use this for the whole folder from now on ("+pipeline.ConfigName+")", nil)
	if missing, is := errors.AsType[*capture.MissingStates](err); is {
		g.askForStates(missing)
		return true
	}
	_, is := errors.AsType[*instrument.MissingCalibration](err)
	if is {
		g.askForReferences(instrument.Propose(capture.FolderOf(g.path), capture.Wavelength(g.path)))
	}
	return is
}

// recalibrate starts the guide for the open capture.
func (w *window) recalibrate() {
	d := w.session.Document()
	o, _ := d.Reading()
	g := &guide{window: w, path: d.Path(), options: o, retry: func(o pipeline.Options) { w.opening(d.Path(), o, d.Reread, nil) }}
	if w.session.Report().Capture.Calibration.States == "" {
		g.offer(new(instrument.MissingCalibration))
	} else {
		g.offer(new(capture.MissingStates))
	}
}

// finish opens the capture with what has been settled.
func (g *guide) finish() {
	if g.remember.Checked {
		g.saveSettings(g.path, g.options, func() { g.retry(g.options) })
	} else {
		g.retry(g.options)
	}
}

func (g *guide) showRaw() { g.openRaw(g.path, g.options) }

// pathField is a path that can be typed or chosen.
func (g *guide) pathField(path *string, hint string, folders bool) fyne.CanvasObject {
	entry := widget.NewEntry()
	entry.Text, entry.PlaceHolder, entry.OnChanged = *path, hint, func(text string) { *path = strings.TrimSpace(text) }
	buttons := container.NewHBox(button("File…", nil, func() { g.chooseFile(entry.SetText) }))
	if folders {
		buttons.Add(button("Folder…", nil, func() { g.chooseFolder(entry.SetText) }))
	}
	return container.NewBorder(nil, nil, nil, buttons, entry)
}

// numberEntry keeps the last number that was typed into it.
func numberEntry(value *float64) *widget.Entry {
	entry := widget.NewEntry()
	entry.Text = strconv.FormatFloat(*value, 'g', 6, 64)
	entry.Validator = func(text string) error {
		v, err := strconv.ParseFloat(plainNumber(text), 64)
		if err == nil {
			*value = v
		}
		return err
	}
	return entry
}

func (g *guide) askForReferences(r instrument.Request) {
	r.Polarizers[1].Angle, r.Retarder.Angle = cmp.Or(r.Polarizers[1].Angle, 90), cmp.Or(r.Retarder.Angle, 30)
	var (
		finished string
		hide     func()
	)
	reference := func(ref *instrument.Reference) fyne.CanvasObject {
		path := g.pathField(&ref.Path, "", false)
		angle := numberEntry(&ref.Angle)
		return container.NewBorder(nil, nil, container.NewHBox(container.NewGridWrap(fyne.NewSize(64, angle.MinSize().Height), angle), widget.NewLabel("°")), nil, path)
	}
	air := g.pathField(&r.Air, "", false)
	dark := g.pathField(&r.Dark, "the one beside the air, if any", false)
	ready := g.pathField(&finished, "cal.npz, or the folder with A and W", true)
	fromFolder := button("Take them from a folder…", theme.FolderOpenIcon(), func() {
		g.chooseFolder(func(dir string) {
			found, err := instrument.InFolder(dir)
			hide()
			if g.askForReferences(found); err != nil {
				g.showError(err)
			}
		})
	})
	tabs := container.NewAppTabs(
		container.NewTabItem("From references", container.NewVBox(form(
			formRow{"Air", air}, formRow{"Polariser at", reference(&r.Polarizers[0])}, formRow{"Polariser at", reference(&r.Polarizers[1])},
			formRow{"Retarder's fast axis at", reference(&r.Retarder)}, formRow{"Dark frame", dark},
		), fromFolder)),
		container.NewTabItem("I have a calibration", container.NewVBox(ready)),
	)
	g.ask("Calibrate", container.NewVBox(message(filepath.Base(g.path)+" holds raw intensities, which need a calibration."), tabs, g.remember),
		answer{"Cancel", nil}, answer{"Look at the raw images", g.showRaw}, answer{"Go on", func() {
			if tabs.SelectedIndex() == 0 {
				g.calibrate(r, func() { g.askForReferences(r) })
			} else if g.set("calibration", finished) {
				g.finish()
			}
		}})
	hide = g.dialogs[len(g.dialogs)-1].Hide
}

func (g *guide) set(name, value string) bool {
	o, err := g.options.With(name, value)
	if g.options = o; err != nil {
		g.showError(err)
	}
	return err == nil
}

func (g *guide) askForStates(missing *capture.MissingStates) {
	var table string
	scheme, r, mirror := states.UsualScheme, instrument.Request{}, widget.NewCheck("That is a mirror, in a reflection set-up", nil)
	scheme.Count = missing.Count
	scheme.Step = 180 / float64(max(1, scheme.Count))
	chosen := g.pathField(&table, "a CSV file with a row for each image", false)
	air := g.pathField(&r.Air, "optional: fits retardances and offsets", true)
	tabs := container.NewAppTabs(container.NewTabItem("I have a table", container.NewVBox(chosen)))
	if scheme.Count > 0 {
		tabs.Append(container.NewTabItem("Two rotating retarders", form(
			formRow{"The generator's turns by (°)", numberEntry(&scheme.Step)}, formRow{"The analyser's, times that", numberEntry(&scheme.Ratio)},
			formRow{"Retardance (°)", numberEntry(&scheme.Retardance)})))
	}
	back := func() { g.askForStates(missing) }
	use := func(table string) {
		switch {
		case !g.set("states", table) || mirror.Checked && !g.set("mirror", "true"):
		case r.Air == "":
			g.finish()
		default:
			g.calibrate(r, back)
		}
	}
	text := filepath.Base(g.path) + " holds raw images. In which states of light were they taken?"
	g.ask("The states", container.NewVBox(message(text), tabs, form(formRow{"Images of air", air}), mirror, g.remember),
		answer{"Cancel", nil}, answer{"Look at the raw images", g.showRaw}, answer{"Go on", func() {
			if tabs.SelectedIndex() == 0 {
				use(table)
				return
			}
			made := scheme.Table(nil) // Without names, it serves the air's images too.
			if _, err := made.Solve(); err != nil {
				back()
				g.showError(fmt.Errorf("this scheme will not do: %w", err))
				return
			}
			g.saveBeside("Save the table", "states.csv", func(path string) error { return atomicfile.Write(path, made.Write) }, use)
		}})
}

// saveBeside asks before it writes a file, at first into the capture's folder.
func (g *guide) saveBeside(title, name string, write func(path string) error, then func(path string)) {
	g.lastFolder = capture.FolderOf(g.path)
	g.saveAs(title, name, []string{filepath.Ext(name)}, write, then)
}

// calibrate shows the verdict. Only a usable calibration leads on.
func (g *guide) calibrate(r instrument.Request, back func()) {
	var out *instrument.Outcome
	g.background(func() (err error) {
		if r.Air == "" {
			return errors.New("the measurement of air is missing; choose it")
		}
		out, err = g.session.Calibrate(r, g.options)
		return err
	}, func(err error) error {
		if err != nil {
			back()
			return err
		}
		content, answers := container.NewVBox(), []answer{{"Cancel", nil}, {"Back", back}}
		for _, reason := range out.Reasons {
			label := warningLabel()
			label.Text = sentence(reason)
			content.Add(label)
		}
		var rows []formRow
		for _, f := range out.Facts() {
			rows = append(rows, formRow{f.Name, message(f.Value)})
		}
		if content.Add(form(rows...)); out.Err() == nil {
			answers = append(answers, answer{"Save it and see the maps…", func() { g.keep(out) }})
		}
		g.ask("The calibration is "+string(out.Verdict), content, answers...)
		return nil
	})
}

func (g *guide) keep(out *instrument.Outcome) {
	g.saveBeside("Save the calibration", "cal.npz", func(path string) error {
		if err := atomicfile.Check(path, append(out.Inputs, g.path)...); err != nil {
			return err
		}
		return out.Write(path)
	}, func(path string) {
		if g.set("calibration", path) {
			g.finish()
		}
	})
}
