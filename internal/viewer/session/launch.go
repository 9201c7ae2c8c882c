package session

import (
	"io"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// Launch is how the command line starts a viewer.
type Launch struct {
	Paths     []string
	Watch     string    // a folder to follow, in place of Paths
	Stream    io.Reader // frames to show, in place of Paths
	Bench     *Bench    // measures the window, and then closes it
	Read      pipeline.Options
	Library   weights.Library
	Tolerance float64
	// ModelChosen keeps the model when ultrasound is opened, which otherwise begins with exact.
	ModelChosen bool
	// Choose applies the flags that the user gave.
	Choose func(*Choices)
}

// Bench is a request to measure how fast the window shows frames.
type Bench struct {
	Methods  []quasisvd.Method
	Duration time.Duration
	// The window fills these in.
	Rates []Rate
	Err   error
}

// Rate is how fast the window showed one model.
type Rate struct {
	Model quasisvd.Model `json:"model"`
	engine.Where
	Shown     float64        `json:"shown_fps"`
	ReadyMade float64        `json:"ready_made_fps"` // of the same window, given finished pictures
	Delay     metrics.Figure `json:"delay_ms"`       // the median, from arrival to paint
	DelayP95  metrics.Figure `json:"delay_p95_ms"`
}
