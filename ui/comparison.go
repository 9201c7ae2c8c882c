package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// comparisonPanel shows compare's table under the picture.
type comparisonPanel struct {
	window        *window
	box           *fyne.Container
	caption       *widget.Label
	table         *table
	scroll        *container.Scroll
	run, runAll   *widget.Button
	height        float32 // of scroll
	open, running bool
}

func newComparisonPanel(w *window) *comparisonPanel {
	p := &comparisonPanel{window: w, caption: smallLabel(), table: newTable()}
	p.scroll = container.NewScroll(container.NewHBox(p.table))
	p.run, p.runAll = button("Compare", theme.ViewRefreshIcon(), func() { p.compare(false) }), button("With slow methods", nil, func() { p.compare(true) })
	top := container.NewBorder(nil, nil, nil, container.NewHBox(p.run, p.runAll, button("", theme.CancelIcon(), p.toggle)), p.caption)
	p.box = container.NewPadded(container.NewVBox(top, p.scroll))
	p.box.Hide()
	return p
}

func (p *comparisonPanel) toggle() {
	if p.open = !p.open; p.open && !p.running && p.window.session.Comparison().Table == nil {
		p.compare(false)
	}
	p.window.schedulePull()
}

func (p *comparisonPanel) compare(slow bool) {
	p.running = true
	p.window.background(func() error {
		defer fyne.Do(func() { p.running = false })
		return p.window.session.Compare(slow)
	}, nil)
}

// pull reports whether the layout has changed.
func (p *comparisonPanel) pull(hidden bool) bool {
	c := p.window.session.Comparison()
	switch {
	case p.running:
		c.Caption = "Comparing every model with the exact SVD…"
	case c.Table == nil:
		c.Caption = "Compare scores every model against the exact SVD, on the frame on show."
	}
	// A longer table scrolls, so that the picture keeps its room.
	height := min(float32(len(c.Table))*rowHeight, max(4*rowHeight, 0.26*p.window.Canvas().Size().Height))
	changed := setVisible(p.scroll, c.Table != nil)
	if c.Table != nil {
		if changed = changed || height != p.height; changed {
			p.height = height
			p.scroll.SetMinSize(fyne.NewSize(0, height))
		}
		p.table.show(c.Table[0], c.Table[1:])
	}
	setText(p.caption, c.Caption)
	setEnabled(p.run, !p.running)
	setEnabled(p.runAll, !p.running)
	return setVisible(p.box, p.open && !hidden) || changed
}
