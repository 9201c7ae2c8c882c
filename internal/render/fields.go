package render

import (
	"image"

	"quasiview/assets"
)

// Panel is a field with its words, for a figure.
type Panel struct {
	Field
	Title, Unit string
}

// FieldsSheet shows fields side by side, each on a scale of its own.
func FieldsSheet(picture image.Point, panels ...Panel) *Sheet {
	sheet := &Sheet{Picture: picture, Theme: Light}
	for _, p := range panels {
		scale := Scale{Label: p.Title, Unit: p.Unit, Limits: p.limits(), Colors: assets.Ocean}
		sheet.Panes = append(sheet.Panes, Pane{Title: p.Title, Layer: p.layer(scale), Legend: &Legend{Scale: scale}})
	}
	return sheet
}

// RawSheet shows one image as the camera took it. Its invalid pixels are the saturated ones.
func RawSheet(picture image.Point, raw Panel, held Held) *Sheet {
	scale := Scale{Label: "Camera counts", Colors: assets.Sepia, Limits: held.limits(Range{Raw: true}, func() Limits {
		return Limits{0, 1.2 * raw.limits().High}.rounded()
	})}
	legend := Legend{Scale: scale, Histogram: raw.histogram(scale), keys: []colorKey{{invalid, "saturated"}}}
	return &Sheet{Picture: picture, Theme: Light, Panes: []Pane{{Title: raw.Title, Note: "raw, not calibrated", Layer: raw.layer(scale)}}, Legends: []Legend{legend}}
}
