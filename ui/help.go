package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/version"
)

func (w *window) showHelp() {
	rows := [][2]string{{"Wheel", "Zoom"}, {"Drag", "Pan, or move a region"}, {"Click", "Select a region"}, {"Esc", "Leave a tool or the theatre"}}
	for _, c := range w.commands {
		if c.key != "" {
			rows = append(rows, [2]string{c.keys(), strings.TrimSuffix(c.label, "…")})
		}
	}
	columns := container.NewHBox()
	for column := range slices.Chunk(rows, (len(rows)+2)/3) {
		var keys, labels []string
		for _, row := range column {
			keys, labels = append(keys, row[0]), append(labels, row[1])
		}
		columns.Add(container.New(layout.NewFormLayout(), heading(strings.Join(keys, "\n")), widget.NewLabel(strings.Join(labels, "\n"))))
	}
	w.ask("Keys and mouse", columns, answer{"Close", nil})
}

func (w *window) showAbout() {
	w.ask("quasiview "+version.Number, message("Lu–Chipman maps of Mueller images, with the Quasi-SVD models of C. Hahne beside the exact SVD.\n\n"+
		"For research use. It is not a medical device."), answer{"Close", nil})
}
