package render

import (
	"image"
	"slices"

	"quasiview/assets"
)

// DopplerRange is how many dB under its peak a power Doppler picture reaches.
const DopplerRange = 35

// Echo is which picture of a filtered stack is shown.
type Echo uint8

// The pictures.
const (
	PowerDoppler Echo = iota
	FilteredFrame
)

func (e Echo) String() string { return [...]string{"Power Doppler", "Filtered frame"}[e] }

// Flow is a filter's result, in dB.
type Flow struct {
	Title, Note string
	Decibels    []float32
	Values      []float64 // singular
}

// UltrasoundScene is one frame, with its block filtered by a model and exactly.
type UltrasoundScene struct {
	Picture      image.Point
	BMode        []float32 // in dB; nil for none
	Model, Exact Flow
	Cutoff       int
	Caption      string
}

// Sheet arranges the scene.
func (s UltrasoundScene) Sheet(v View, held Held) *Sheet {
	sheet := &Sheet{Picture: s.Picture, Caption: s.Caption, Theme: Light}
	scale := Scale{Label: v.Echo.String(), Unit: "dB", Colors: assets.Heat, Limits: held.limits(Range{Ultrasound: true}, func() Limits {
		return Limits{min(-5, max(-DopplerRange, Field{Values: s.Exact.Decibels}.limits().Low)), 0}
	})}
	if v.Palette == ColorBlind {
		scale.Colors = assets.Ocean
	}
	pair := panePair{ModelField: Field{Values: s.Model.Decibels}, ExactField: Field{Values: s.Exact.Decibels}}
	pair.Model = Pane{Title: s.Model.Title, Note: s.Model.Note, Layer: pair.ModelField.layer(scale)}
	pair.Exact = Pane{Title: s.Exact.Title, Note: s.Exact.Note, Layer: pair.ExactField.layer(scale)}
	pair.Legend = Legend{Scale: scale, Histogram: pair.ModelField.histogram(scale)}
	pair.Differences = held.limits(Range{Ultrasound: true, Difference: true}, func() Limits { return Limits{-10, 10} })
	if pair.arrange(sheet, v); s.BMode == nil {
		return sheet
	}
	bMode := Scale{Label: "B-mode", Unit: "dB", Colors: assets.Sepia, Limits: Limits{-40, 10}}
	sheet.Panes = slices.Insert(sheet.Panes, 0, Pane{Title: "B-mode", Note: "unfiltered", Layer: Field{Values: s.BMode}.layer(bMode)})
	sheet.Legends = slices.Insert(sheet.Legends, 0, Legend{Scale: bMode})
	sheet.Spectrum = s.spectrum()
	return sheet
}

// FlowsSheet shows power Doppler pictures side by side.
func FlowsSheet(picture image.Point, flows []Flow) *Sheet {
	sheet := &Sheet{Picture: picture, Columns: min(len(flows), 4), Theme: Light}
	held := Held{{Ultrasound: true}: {-DopplerRange, 0}}
	for _, flow := range flows {
		one := UltrasoundScene{Picture: picture, Model: flow, Exact: flow}.Sheet(View{Mode: Single}, held)
		sheet.Panes, sheet.Legends = append(sheet.Panes, one.Panes[0]), one.Legends
		sheet.Legends[0].Histogram = nil
	}
	return sheet
}
