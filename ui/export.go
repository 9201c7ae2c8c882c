package ui

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/export"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/quasisvd"
)

// figureForm keeps its answers from one export to the next.
type figureForm struct {
	width, dpi       *field
	kind, background *widget.RadioGroup
	regions          *widget.Check
	size             *widget.Label
}

func newRadio(options []string) *widget.RadioGroup {
	r := widget.NewRadioGroup(options, nil)
	r.Required, r.Selected = true, options[0]
	r.OnChanged = func(string) { unfocus(r) }
	return r
}

func newFigureForm() *figureForm {
	var kinds, backgrounds []string
	for _, extension := range export.FigureExtensions() {
		kinds = append(kinds, strings.ToUpper(extension[1:]))
	}
	for _, b := range render.Backgrounds() {
		backgrounds = append(backgrounds, b.String())
	}
	f := &figureForm{kind: newRadio(kinds), background: newRadio(backgrounds), size: message("")}
	f.kind.Horizontal, f.background.Horizontal = true, true
	f.regions = widget.NewCheck("Draw their outlines", func(bool) { unfocus(f.regions) })
	f.width, f.dpi = newField(func(string) {}), newField(func(string) {})
	f.width.Text, f.dpi.Text, f.regions.Checked = "180 mm", "300", true
	describe := func(string) {
		if o, err := f.options(); err != nil {
			f.size.SetText(err.Error())
		} else {
			f.size.SetText(fmt.Sprintf("%d pixels across. The width may be in mm, cm, in or px.", o.Pixels()))
		}
	}
	f.width.OnChanged, f.dpi.OnChanged = describe, describe
	describe("")
	return f
}

func (f *figureForm) options() (o session.FigureOptions, err error) {
	o.Background, o.HideRegions = render.Backgrounds()[slices.Index(f.background.Options, f.background.Selected)], !f.regions.Checked
	if o.DPI, err = strconv.ParseFloat(plainNumber(f.dpi.Text), 64); err != nil || o.DPI == 0 {
		return o, errors.New("give the resolution as a number, such as 300")
	}
	if err := o.Width.UnmarshalText([]byte(plainNumber(f.width.Text))); err != nil {
		return o, err
	}
	return o, o.Check()
}

func (w *window) exportFigure() {
	if w.figure == nil {
		w.figure = newFigureForm()
	}
	f, label := w.figure, widget.NewLabel
	form := container.New(layout.NewFormLayout(), label("Format"), f.kind, label("Width"), f.width, label("Resolution (dpi)"), f.dpi,
		label(""), f.size, label("Background"), f.background, label("Regions"), f.regions)
	w.ask("Export the view", form, answer{"Cancel", nil}, answer{"Export…", func() {
		o, err := f.options()
		if err != nil {
			w.ask("That size will not do", message(err.Error()), answer{"Back", w.exportFigure})
			return
		}
		extensions, chosen := export.FigureExtensions(), slices.Index(f.kind.Options, f.kind.Selected)
		extensions[0], extensions[chosen] = extensions[chosen], extensions[0]
		w.save("Export the view", "-"+w.session.Subject(), extensions, func(path string) error { return w.session.ExportFigure(path, o) }, nil)
	}})
}

func (w *window) exportMaps() {
	save := func(method string) {
		w.save("Export the maps of "+method, "-maps-"+method, []string{".npz", ".tif", ".tiff", ".mat", ".csv"},
			func(path string) error { return w.session.ExportMaps(path, method) }, nil)
	}
	switch methods := w.session.MapSources(); len(methods) {
	case 0:
		save(quasisvd.Exact.String()) // which says that nothing is on show
	case 1:
		save(methods[0])
	default:
		which := newRadio([]string{"The exact maps, for measuring", "The maps of " + methods[1] + ", an approximation"})
		w.ask("Export which maps?", which, answer{"Cancel", nil}, answer{"Export…", func() { save(methods[slices.Index(which.Options, which.Selected)]) }})
	}
}
