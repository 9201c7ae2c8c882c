package ui

import (
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/viewer/session"
)

// capturePanel says how the capture is read, and reads it again in another way.
// It has a control for each of the pipeline's settings that has a label.
type capturePanel struct {
	window   *window
	box      *fyne.Container
	facts    *widget.Label
	controls map[string]settingControl
}

type settingControl struct {
	fyne.Disableable
	show func(value string)
}

// reread opens the capture again with one setting changed.
func (w *window) reread(name, value string) {
	d := w.session.Document()
	before, _ := d.Reading()
	before.Settings() // It spells out the defaults, as With does.
	switch o, err := before.With(name, value); {
	case err != nil || o == before: // The control goes back to the value in force.
	case o.Prepare.Bin != before.Prepare.Bin: // Regions belong to one grid of pixels.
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
	p.box = container.NewPadded(container.NewVBox(list, heading("How it was read"), p.facts))
	return p
}

func (p *capturePanel) control(s setting.Setting, set func(value string)) fyne.CanvasObject {
	switch s.Value.(type) {
	case setting.Switch:
		c := newCheck(s.Label, func(on bool) { set(strconv.FormatBool(on)) })
		p.controls[s.Name] = settingControl{c.Check, func(value string) { c.show(value == "true") }}
		return c.Check
	case setting.Path:
		b := button(s.Label, nil, func() { p.window.chooseFolder(set) })
		p.controls[s.Name] = settingControl{b, func(string) {}}
		return b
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
	o, changeable := p.window.session.Document().Reading()
	for _, s := range o.Settings() {
		if c, shown := p.controls[s.Name]; shown {
			c.show(s.Value.String())
			setEnabled(c, changeable && (report.Cutoff == 0 || slices.ContainsFunc(o.RecordingSettings(), func(r setting.Setting) bool { return r.Name == s.Name })))
		}
	}
}
