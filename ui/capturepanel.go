package ui

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/viewer/session"
)

// capturePanel says how the capture is read, and reads it again in another way.
// It has a control for each of the pipeline's settings that has a label.
type capturePanel struct {
	window          *window
	box             *fyne.Container
	facts           *widget.Label
	calibrate, save *widget.Button
	controls        map[string]settingControl
}

type settingControl struct {
	fyne.Disableable
	show func(value string)
}

// reread opens the capture again with one setting changed.
func (w *window) reread(name, value string) {
	d := w.session.Document()
	given, _ := d.Reading()
	switch o, err := given.With(name, value); {
	case err != nil || o.Get(name) == d.InForce().Get(name): // The control goes back to the value in force.
	case name == "bin": // Regions belong to one grid of pixels.
		w.keepRegions(func() { w.opening(d.Name(), o, d.Reread, nil) })
	default:
		w.opening(d.Name(), o, d.Reread, nil)
	}
}

func newCapturePanel(w *window) *capturePanel {
	p := &capturePanel{window: w, facts: paragraph(""), controls: map[string]settingControl{}}
	list := container.NewVBox(heading("How to read it"))
	for _, s := range new(pipeline.Options).Settings() {
		if s.Label != "" {
			list.Add(p.control(s, func(value string) { w.reread(s.Name, value) }))
		}
	}
	p.calibrate = button("Calibrate…", nil, w.recalibrate)
	p.save = button("Keep for this folder…", nil, func() {
		d := w.session.Document()
		o, _ := d.Reading()
		text := "Every capture in and below " + capture.FolderOf(d.Path()) + " will be read in this way, by every command too."
		w.ask("Save as "+pipeline.ConfigName+"?", message(text), answer{"Cancel", nil},
			answer{"Save", func() { w.saveSettings(d.Path(), o, func() { w.opening(d.Name(), o, d.Reread, nil) }) }})
	})
	p.box = container.NewPadded(container.NewVBox(list, container.NewGridWithColumns(2, p.calibrate, p.save), heading("How it was read"), p.facts))
	return p
}

func (p *capturePanel) control(s setting.Setting, set func(value string)) fyne.CanvasObject {
	if _, isSwitch := s.Value.(setting.Switch); isSwitch {
		c := newCheck(s.Label, func(on bool) { set(strconv.FormatBool(on)) })
		p.controls[s.Name] = settingControl{c.Check, func(value string) { c.show(value == "true") }}
		return c.Check
	}
	if s.Choices != nil {
		c := newChoice(s.Choices, func(name string) string { return name }, set)
		p.controls[s.Name] = settingControl{c.Select, c.show}
		return form(formRow{s.Label, c.Select})
	}
	f := newField(func(text string) { set(plainNumber(text)) })
	p.controls[s.Name] = settingControl{f, f.show}
	return form(formRow{s.Label, f})
}

func (p *capturePanel) pull(report session.Report) {
	lines := []string{report.Capture.Path}
	for _, fact := range report.Capture.Facts() {
		lines = append(lines, fact.Name+": "+fact.Value)
	}
	if text := strings.Join(lines, "\n"); text != p.facts.Text {
		p.facts.SetText(text)
		p.box.Refresh() // for the new height
	}
	d := p.window.session.Document()
	_, changeable := d.Reading()
	setEnabled(p.calibrate, d.Path() != "" && report.Capture.IsRaw())
	setEnabled(p.save, d.Path() != "" && changeable)
	o := d.InForce()
	for _, s := range o.Settings() {
		if c, shown := p.controls[s.Name]; shown {
			c.show(s.Value.String())
			setEnabled(c, changeable && (report.Cutoff == 0 || slices.ContainsFunc(o.RecordingSettings(), func(r setting.Setting) bool { return r.Name == s.Name })))
		}
	}
}
