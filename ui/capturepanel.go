package ui

import (
	"cmp"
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
	groups          map[string]*fyne.Container // by their headings
	controls        map[string]settingControl
}

type settingControl struct {
	fyne.Disableable
	row  fyne.CanvasObject
	show func(value string)
}

// settingGroups are the panel's headings, with the names of their settings in order.
var settingGroups = []struct {
	heading string
	names   []string
}{
	{scaleGroup, []string{"pixel-size", "wavelength", "aspect"}},
	{"Noise", []string{"denoise", "denoise-strength", "average", "bin"}},
	{"Masks", []string{"nearest-physical", "min-intensity", "glare-margin"}},
	{"Conventions", []string{"mirror", "clockwise", "left-handed", "azimuth-offset"}},
	{readingGroup, nil},
}

const scaleGroup = "Scale"

// readingGroup takes the settings that no other group names.
const readingGroup = "Reading"

// placeOf returns a setting's heading, and its place under it.
func placeOf(name string) (group string, place int) {
	for _, g := range settingGroups {
		if i := slices.Index(g.names, name); i >= 0 {
			return g.heading, i
		}
	}
	return readingGroup, 0
}

// reread opens the capture again with one setting changed.
func (w *window) reread(name, value string) {
	d := w.session.Document()
	given, _ := d.Reading()
	switch o, err := given.With(name, value); {
	case err != nil || o.Get(name) == d.InForce().Get(name): // The control goes back to the value in force.
	default:
		w.opening(d.Name(), o, d.Reread, nil)
	}
}

func newCapturePanel(w *window) *capturePanel {
	p := &capturePanel{window: w, facts: paragraph(""), groups: map[string]*fyne.Container{}, controls: map[string]settingControl{}}
	list := container.NewVBox()
	for _, g := range settingGroups {
		p.groups[g.heading] = container.NewVBox(heading(g.heading))
		list.Add(p.groups[g.heading])
	}
	settings := new(pipeline.Options).Settings()
	slices.SortStableFunc(settings, func(a, b setting.Setting) int {
		_, i := placeOf(a.Name)
		_, j := placeOf(b.Name)
		return i - j
	})
	for _, s := range settings {
		if s.Label != "" {
			p.controls[s.Name] = newSettingControl(s, func(value string) { w.reread(s.Name, value) })
			group, _ := placeOf(s.Name)
			p.groups[group].Add(p.controls[s.Name].row)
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

func newSettingControl(s setting.Setting, set func(value string)) settingControl {
	if _, isSwitch := s.Value.(setting.Switch); isSwitch {
		c := newCheck(s.Label, func(on bool) { set(strconv.FormatBool(on)) })
		return settingControl{c.Check, c.Check, func(value string) { c.show(value == "true") }}
	}
	row := func(control fyne.CanvasObject) fyne.CanvasObject {
		return container.NewGridWithColumns(2, widget.NewLabel(s.Label), control)
	}
	if s.Choices != nil {
		c := newChoice(s.Choices, func(name string) string { return name }, set)
		c.PlaceHolder = "automatic"
		return settingControl{c.Select, row(c.Select), func(value string) {
			if c.Selected != value { // A flag may have given a value that is not in the list.
				c.Selected = value
				c.Refresh()
			}
		}}
	}
	if group, _ := placeOf(s.Name); group == scaleGroup || group == readingGroup { // Zero leaves it to the file.
		f := newField(func(text string) { set(cmp.Or(plainNumber(text), "0")) })
		return settingControl{f, row(f), func(value string) {
			if value == "0" {
				value = ""
			}
			f.show(value)
		}}
	}
	f := newField(func(text string) { set(plainNumber(text)) })
	return settingControl{f, row(f), f.show}
}

// matters reports whether a setting can make a difference to the capture on show.
func (p *capturePanel) matters(name string, report session.Report) bool {
	d := p.window.session.Document()
	if _, changeable := d.Reading(); report.Sources != "" && !changeable { // Nothing changes a result file.
		return false
	}
	o := d.InForce()
	switch forRecordings := slices.ContainsFunc(o.RecordingSettings(), func(r setting.Setting) bool { return r.Name == name }); {
	case report.Cutoff > 0:
		return forRecordings || name == "pixel-size"
	case forRecordings: // The user's answer can be taken back.
		return name == pipeline.UltrasoundSetting && o.Polarimetric
	case name == "saturation", name == "no-dark":
		return report.Capture.IsRaw()
	case name == "m11":
		return !report.Capture.IsRaw() && !p.window.session.Playback().Phantom
	default:
		group, _ := placeOf(name)
		return group != readingGroup || !p.window.session.Playback().Phantom
	}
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
	setEnabled(p.calibrate, d.Path() != "" && changeable && report.Capture.IsRaw())
	setEnabled(p.save, d.Path() != "" && changeable)
	o, used, moved := d.InForce(), map[string]bool{}, false
	for _, s := range o.Settings() {
		if c, has := p.controls[s.Name]; has {
			c.show(s.Value.String())
			setEnabled(c, changeable)
			matters := p.matters(s.Name, report)
			moved = setVisible(c.row, matters) || moved
			group, _ := placeOf(s.Name)
			used[group] = used[group] || matters
		}
	}
	for heading, group := range p.groups {
		setVisible(group, used[heading])
	}
	if moved {
		p.box.Refresh()
	}
}
