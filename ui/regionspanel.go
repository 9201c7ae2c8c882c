package ui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/assets"
	"quasiview/internal/measure/region"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

var tools = []struct {
	tool        session.Tool
	label, hint string
	key         fyne.KeyName
}{
	{region.Rectangle, "Rectangle", "drag from corner to corner.", fyne.KeyR},
	{region.Ellipse, "Ellipse", "drag from corner to corner.", fyne.KeyE},
	{region.Polygon, "Polygon", "click each corner, then the first again.", fyne.KeyP},
	{region.Line, "Line", "drag along the line to get its profile.", fyne.KeyL},
}

const (
	chartHeight = 170
	listedRows  = 6 // More of them scroll.
)

// regionsPanel draws, lists and measures regions.
type regionsPanel struct {
	window                  *window
	box                     *fyne.Container
	tools                   []*widget.Button
	hint, detail            *widget.Label
	list, statistics, means *table
	listed                  *container.Scroll
	name                    *field
	chart                   *canvas.Image
	selection               *container.Scroll
	undo                    *widget.Button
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
	p := &regionsPanel{window: w, hint: paragraph(""), detail: smallLabel(), list: newTable(), statistics: newTable(), means: newTable(), chart: canvas.NewImageFromImage(nil)}
	toolRow := container.NewHBox()
	for _, t := range tools {
		icon := theme.NewThemedResource(fyne.NewStaticResource(string(t.tool)+".svg", assets.ToolIcon(string(t.tool))))
		p.tools = append(p.tools, button("", icon, func() { w.chooseTool(t.tool) }))
		toolRow.Add(p.tools[len(p.tools)-1])
	}
	p.list.onRow, p.listed = s.SelectRegion, container.NewScroll(p.list)
	p.name = newField(s.RenameRegion)
	p.chart.ScaleMode = canvas.ImageScalePixels
	p.chart.SetMinSize(fyne.NewSize(0, chartHeight))
	p.undo = button("", theme.ContentUndoIcon(), s.Undo)
	counts := container.NewCenter(container.NewGridWrap(fyne.NewSize(160, p.detail.MinSize().Height), p.detail))
	p.selection = container.NewVScroll(container.NewVBox(
		container.NewBorder(nil, nil, nil, container.NewHBox(counts, button("", theme.DeleteIcon(), s.DeleteRegion)), p.name), p.chart, p.statistics, p.means))
	files := container.NewGridWithColumns(3,
		button("Save…", nil, func() { w.saveRegions(s.Document(), nil) }), button("Load…", nil, w.loadRegions), button("CSV…", nil, w.exportStatistics))
	p.box = container.NewPadded(container.NewBorder(container.NewVBox(container.NewBorder(nil, nil, toolRow, p.undo), p.hint, p.listed), files, nil, nil, p.selection))
	return p
}

func (p *regionsPanel) pull(report session.Report, c session.Choices) {
	state, hint := p.window.session.Regions(), "Choose a shape, and draw on the picture."
	if len(state.List) > 0 {
		hint = report.Measured + " Ctrl+click selects several."
	}
	for i, t := range tools {
		importance := widget.MediumImportance
		if t.tool == c.Tool {
			importance, hint = widget.HighImportance, t.label+": "+t.hint
		}
		if p.tools[i].Importance != importance {
			p.tools[i].Importance = importance
			p.tools[i].Refresh()
		}
	}
	moved := p.hint.Text != hint
	setText(p.hint, hint)
	setEnabled(p.undo, state.CanUndo)
	moved = p.pullList(report.Regions) || moved
	p.list.showSelected(state.Selected)
	if moved = setVisible(p.selection, len(state.Selected) > 0) || moved; len(state.Selected) > 0 {
		last := state.Selected[len(state.Selected)-1]
		p.name.show(state.List[last].Name)
		p.pullChart(report)
		if last < len(report.Regions) {
			moved = p.pullFigures(report.Regions[last]) || moved
		}
	}
	if moved {
		p.box.Refresh()
	}
}

// pullList reports whether the list needs another height.
func (p *regionsPanel) pullList(lines []session.RegionReport) (moved bool) {
	var (
		headings []string
		rows     [][]string
	)
	for _, line := range lines {
		headings, rows = line.Headings, append(rows, line.Cells)
	}
	moved = len(rows) != len(p.list.rows)
	if p.list.show(headings, rows); moved {
		p.listed.SetMinSize(fyne.NewSize(0, float32(1+min(len(rows), listedRows))*rowHeight))
	}
	return moved
}

// pullFigures keeps the last figures until a new selection has been measured.
func (p *regionsPanel) pullFigures(r session.RegionReport) (moved bool) {
	if r.Statistics.Rows == nil {
		return false
	}
	moved = len(r.Statistics.Rows) != len(p.statistics.rows) || len(r.Means.Rows) != len(p.means.rows)
	p.statistics.show(r.Statistics.Headings, r.Statistics.Rows)
	p.means.show(r.Means.Headings, r.Means.Rows)
	return moved
}

func (p *regionsPanel) pullChart(report session.Report) {
	setText(p.detail, report.Detail)
	scale := p.window.picture.scale
	size := image.Pt(int(scale*float64(p.chart.Size().Width)), int(scale*chartHeight))
	p.window.session.SetChart(render.Chart{Size: size, Scale: scale, Theme: p.window.sheetTheme()})
	if p.chart.Image != report.Chart {
		p.chart.Image = report.Chart
		p.chart.Refresh()
	}
}
