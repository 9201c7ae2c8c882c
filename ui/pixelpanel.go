package ui

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/session"
)

// pixelPanel tells of the pixel under the pointer.
type pixelPanel struct {
	box              *fyne.Container
	place, key       *widget.Label
	values, matrices *table
}

func newPixelPanel() *pixelPanel {
	p := &pixelPanel{place: smallLabel(), key: smallLabel(), values: newTable(), matrices: newTable()}
	p.key.SetText("Rows of M / M11, and of the model's factors")
	p.box = container.NewPadded(container.NewVBox(p.place, p.values, p.key, p.matrices))
	return p
}

func (p *pixelPanel) pull(pixel session.Pixel) {
	setText(p.place, cmp.Or(strings.TrimSuffix(pixel.Place+": "+pixel.Verdict, ": "), "Point at the picture."))
	changed := setVisible(p.key, pixel.Matrices != nil)
	for t, cells := range map[*table][][]string{p.values: pixel.Values, p.matrices: pixel.Matrices} {
		before := t.MinSize()
		if cells != nil {
			t.show(cells[0], cells[1:])
		}
		changed = setVisible(t, cells != nil) || t.MinSize() != before || changed
	}
	if changed {
		p.box.Refresh()
	}
}
