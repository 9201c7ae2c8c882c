package ui

func (w *window) exportFigure() {
	w.save("Export the view", "-view", []string{".png", ".svg"}, w.session.ExportFigure, nil)
}

func (w *window) exportMaps() {
	w.save("Export the model's maps", "-maps", []string{".npz", ".tif", ".tiff", ".mat", ".csv"}, w.session.ExportMaps, nil)
}
