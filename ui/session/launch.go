package session

import (
	"image"

	"quasiview/internal/capture"
	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// Launch is how the command line starts a viewer.
type Launch struct {
	Paths     []string
	Read      capture.Options
	Library   weights.Library
	Tolerance float64
	// Choose applies the flags that the user gave.
	Choose func(*Choices)
}

// Choices are what the user has selected.
type Choices struct {
	Model quasisvd.Model
	// Refine is the number of Jacobi sweeps, for the models that take them.
	Refine   int
	Engine   engine.Kind
	View     render.View
	Viewport render.Viewport
}

// DefaultChoices are those of a first start.
func DefaultChoices() Choices { return Choices{Model: quasisvd.LieNNRNN} }

// Screen is the room that the window has for the picture.
type Screen struct {
	Size  image.Point // in pixels
	Scale float64
	Theme render.Theme
}
