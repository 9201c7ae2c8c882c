package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"

	"quasiview/internal/viewer/session"
)

const panelWidth = 340

// The panel's tabs, in order.
const (
	pixelTab = iota
	regionsTab
	displayTab
	captureTab
	filesTab
)

// panel is the side of the window, with what the toolbar has no room for.
type panel struct {
	box     *fyne.Container
	tabs    *container.AppTabs
	pixel   *pixelPanel
	regions *regionsPanel
	display *displayPanel
	capture *capturePanel
	files   *captureList
}

func newPanel(w *window) *panel {
	p := &panel{pixel: newPixelPanel(), regions: newRegionsPanel(w), display: newDisplayPanel(w.session), capture: newCapturePanel(w), files: newCaptureList(w)}
	p.tabs = container.NewAppTabs(
		container.NewTabItem("Pixel", container.NewScroll(p.pixel.box)), container.NewTabItem("Regions", p.regions.box),
		container.NewTabItem("Display", container.NewVScroll(p.display.box)), container.NewTabItem("Capture", container.NewVScroll(p.capture.box)),
		container.NewTabItem("Files", p.files.box),
	)
	p.tabs.OnSelected = func(*container.TabItem) { w.schedulePull() }
	width := canvas.NewRectangle(color.Transparent)
	width.SetMinSize(fyne.NewSize(panelWidth, 0))
	p.box = container.NewStack(width, p.tabs)
	p.box.Hide()
	return p
}

func (p *panel) pull(report session.Report, c session.Choices) {
	switch p.tabs.SelectedIndex() {
	case pixelTab:
		p.pixel.pull(report.Pixel)
	case regionsTab:
		p.regions.pull(report, c)
	case displayTab:
		p.display.pull(c)
	case captureTab:
		p.capture.pull(report)
	case filesTab:
		p.files.pull()
	}
}

func (w *window) showTab(tab int) {
	w.panel.tabs.SelectIndex(tab)
	w.session.Choose(func(c *session.Choices) { c.Panel = true })
}
