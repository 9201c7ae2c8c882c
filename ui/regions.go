package ui

import (
	"fyne.io/fyne/v2"

	"quasiview/internal/viewer/session"
)

func (w *window) regionCommands() []command {
	const menu = "Regions"
	var commands []command
	for _, t := range tools {
		commands = append(commands, w.ticked(command{menu, t.label, t.key, 0, func() { w.chooseTool(t.tool) }}, func(c session.Choices) bool { return c.Tool == t.tool }))
	}
	return append(commands,
		command{menu, "Delete the selected", fyne.KeyDelete, 0, w.session.DeleteRegion},
		command{menu, "Undo", fyne.KeyZ, control, w.session.Undo},
		command{menu, "Redo", fyne.KeyY, control, w.session.Redo},
		command{menu: menu},
		command{menu, "Save the regions…", fyne.KeyS, control, func() { w.saveRegions(w.session.Document(), nil) }},
		command{menu, "Load regions…", "", 0, w.loadRegions},
		command{menu, "Export the statistics…", fyne.KeyS, control | shift, w.exportStatistics},
	)
}

func (w *window) addRegions(path string) {
	w.showTab(regionsTab)
	w.background(func() error { return w.session.LoadRegions(path) }, nil)
}

func (w *window) loadRegions() { w.chooseFile(w.addRegions, ".geojson", ".json") }

func (w *window) saveRegions(d *session.Document, then func()) {
	w.save("Save the regions", "-regions", []string{".geojson", ".json"}, d.SaveRegions, then)
}

func (w *window) exportStatistics() {
	w.save("Export the regions' statistics", "-regions", []string{".csv"}, w.session.ExportStatistics, nil)
}
