package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/capture"
	"quasiview/internal/session"
)

// capturePanel says how the capture is read, and reads it again in another way.
type capturePanel struct {
	window                    *window
	box                       *fyne.Container
	facts                     *widget.Label
	mirror, transpose, noDark check
	bin                       choice[int]
	offset                    *field
	calibration               *widget.Button
}

// reader returns a function that opens the capture again with one option changed.
func reader[T comparable](w *window, field func(*capture.Options) *T) func(T) {
	return func(value T) {
		if o := w.read; *field(&o) != value && w.reopen != nil {
			*field(&o) = value
			if max(o.Bin, 1) == max(w.read.Bin, 1) {
				w.reopen(o)
			} else { // Regions belong to one grid of pixels.
				w.keepRegions(func() { w.reopen(o) })
			}
		}
	}
}

func newCapturePanel(w *window) *capturePanel {
	p := &capturePanel{
		window: w, facts: paragraph(""),
		mirror:    newCheck("Mirror (reflection set-up)", reader(w, func(o *capture.Options) *bool { return &o.Mirror })),
		transpose: newCheck("Transpose the 16 values", reader(w, func(o *capture.Options) *bool { return &o.Transpose })),
		noDark:    newCheck("Do not subtract the dark frame", reader(w, func(o *capture.Options) *bool { return &o.NoDark })),
		bin:       newChoice([]int{1, 2, 3, 4, 8}, func(n int) string { return fmt.Sprintf("%d×%[1]d", n) }, reader(w, func(o *capture.Options) *int { return &o.Bin })),
		offset:    newNumberField(reader(w, func(o *capture.Options) *float64 { return &o.AzimuthOffset })),
		calibration: button("Choose a calibration folder…", nil, func() {
			w.chooseFolder(reader(w, func(o *capture.Options) *string { return &o.Calibration }))
		}),
	}
	p.box = container.NewPadded(container.NewVBox(
		heading("How to read it"), p.mirror.Check, p.transpose.Check, p.noDark.Check,
		form(formRow{"Bin", p.bin.Select}, formRow{"Azimuth offset (°)", p.offset}), p.calibration,
		heading("How it was read"), p.facts,
	))
	return p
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
	o := p.window.read
	p.mirror.show(o.Mirror)
	p.transpose.show(o.Transpose)
	p.noDark.show(o.NoDark)
	p.bin.show(max(o.Bin, 1))
	p.offset.showNumber(o.AzimuthOffset)
	for _, control := range []fyne.Disableable{p.mirror.Check, p.transpose.Check, p.noDark.Check, p.bin.Select, p.offset, p.calibration} {
		setEnabled(control, p.window.reopen != nil && report.Cutoff == 0)
	}
}
