package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// comparisonPanel shows compare's table under the picture.
type comparisonPanel struct {
	window         *window
	box            *fyne.Container
	caption, table *widget.Label
	run, runAll    *widget.Button
	open, running  bool
}

func newComparisonPanel(w *window) *comparisonPanel {
	p := &comparisonPanel{window: w, caption: smallLabel(), table: tableLabel()}
	p.run, p.runAll = button("Compare", theme.ViewRefreshIcon(), func() { p.compare(false) }), button("With slow methods", nil, func() { p.compare(true) })
	top := container.NewBorder(nil, nil, nil, container.NewHBox(p.run, p.runAll, button("", theme.CancelIcon(), p.toggle)), p.caption)
	p.box = container.NewPadded(container.NewVBox(top, container.NewHScroll(p.table)))
	p.box.Hide()
	return p
}

func (p *comparisonPanel) toggle() {
	if p.open = !p.open; p.open && !p.running && p.window.session.Comparison().Table == "" {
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
	case c.Table == "":
		c.Caption = "Compare scores every model against the exact SVD, on the frame on show."
	}
	changed := c.Table != p.table.Text
	setText(p.caption, c.Caption)
	setText(p.table, c.Table)
	setEnabled(p.run, !p.running)
	setEnabled(p.runAll, !p.running)
	return setVisible(p.box, p.open && !hidden) || changed
}
