package ui

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/measure/region"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

var tools = []struct {
	tool        session.Tool
	label, hint string
	key         fyne.KeyName
}{
	{region.Rectangle, "Rectangle", "Drag from corner to corner.", fyne.KeyR},
	{region.Ellipse, "Ellipse", "Drag from corner to corner.", fyne.KeyE},
	{region.Polygon, "Polygon", "Click each corner, then the first again.", fyne.KeyP},
	{region.Line, "Line", "Drag along the line to get its profile.", fyne.KeyL},
}

const chartHeight = 170

// regionsPanel draws, lists and measures regions.
type regionsPanel struct {
	window       *window
	box          *fyne.Container
	tools        []*widget.Button
	hint, detail *widget.Label
	list         *widget.List
	rows         []session.RegionReport
	selected     int
	name         *field
	chart        *canvas.Image
	selection    *fyne.Container
	undo         *widget.Button
}

func (w *window) chooseTool(tool session.Tool) {
	w.showTab(regionsTab)
	w.session.Choose(func(c *session.Choices) {
		if c.Tool == tool {
			tool = session.Pan
		}
		c.Tool = tool
	})
}

func newRegionsPanel(w *window) *regionsPanel {
	s := w.session
	p := &regionsPanel{window: w, hint: smallLabel(), detail: tableLabel(), selected: -1, chart: canvas.NewImageFromImage(nil)}
	toolRow := container.NewGridWithColumns(len(tools))
	for _, t := range tools {
		p.tools = append(p.tools, button(t.label, nil, func() { w.chooseTool(t.tool) }))
		toolRow.Add(p.tools[len(p.tools)-1])
	}
	p.list = widget.NewList(func() int { return len(p.rows) },
		func() fyne.CanvasObject { return container.NewBorder(nil, nil, nil, tableLabel(), smallLabel()) },
		func(i widget.ListItemID, row fyne.CanvasObject) {
			for j, text := range []string{p.rows[i].Name, p.rows[i].Mean} {
				setText(row.(*fyne.Container).Objects[j].(*widget.Label), text)
			}
		})
	p.list.OnSelected = func(i widget.ListItemID) {
		if i != p.selected {
			unfocus(p.list) // A name that is being typed belongs to the old selection.
			s.SelectRegion(i)
		}
	}
	p.name = newField(s.RenameRegion)
	p.chart.ScaleMode = canvas.ImageScalePixels
	p.chart.SetMinSize(fyne.NewSize(0, chartHeight))
	p.undo = button("", theme.ContentUndoIcon(), s.Undo)
	p.selection = container.NewVBox(
		container.NewBorder(nil, nil, nil, button("", theme.DeleteIcon(), s.DeleteRegion), p.name), container.NewHScroll(p.detail), p.chart)
	files := container.NewBorder(nil, nil, p.undo, nil, container.NewGridWithColumns(3,
		button("Save…", nil, func() { w.saveRegions(s.Document(), nil) }), button("Load…", nil, w.loadRegions), button("CSV…", nil, w.exportStatistics)))
	p.box = container.NewPadded(container.NewBorder(container.NewVBox(toolRow, p.hint), container.NewVBox(p.selection, files), nil, nil, p.list))
	return p
}

func (p *regionsPanel) pull(report session.Report, c session.Choices) {
	state, hint := p.window.session.Regions(), "Choose a shape, and draw on the picture."
	if len(state.List) > 0 {
		hint = report.Measured + " by the model, mean ± deviation:"
	}
	for i, t := range tools {
		importance := widget.MediumImportance
		if t.tool == c.Tool {
			importance, hint = widget.HighImportance, t.hint
		}
		if p.tools[i].Importance != importance {
			p.tools[i].Importance = importance
			p.tools[i].Refresh()
		}
	}
	setText(p.hint, hint)
	setEnabled(p.undo, state.CanUndo)
	if !slices.Equal(p.rows, report.Regions) {
		p.rows = report.Regions
		p.list.Refresh()
	}
	if state.Selected != p.selected && state.Selected < len(p.rows) {
		p.selected = state.Selected
		if p.list.UnselectAll(); p.selected >= 0 {
			p.list.Select(p.selected)
		}
	}
	if setVisible(p.selection, state.Selected >= 0) {
		p.box.Refresh()
	}
	if state.Selected >= 0 {
		p.name.show(state.List[state.Selected].Name)
		p.pullFigures(report)
	}
}

func (p *regionsPanel) pullFigures(report session.Report) {
	setText(p.detail, report.Detail)
	scale := p.window.picture.scale
	size := image.Pt(int(scale*float64(p.chart.Size().Width)), int(scale*chartHeight))
	p.window.session.SetChart(render.Chart{Size: size, Scale: scale, Theme: p.window.sheetTheme()})
	if p.chart.Image != report.Chart {
		p.chart.Image = report.Chart
		p.chart.Refresh()
	}
}
