// Package live takes frames from an instrument as it makes them: from a folder
// that it writes to, or from a stream.
package live

import (
	"time"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
)

// Fill reads a frame into dst and says how it was read.
type Fill func(dst *prepare.Frame) (*pipeline.Capture, error)

// Sink takes a feed's frames.
type Sink interface {
	// Offer calls fill, and shows the frame unless that returns an error.
	Offer(taken time.Time, fill Fill) error
	// Drop counts frames that were overtaken before they were read.
	Drop(frames int)
	// Notify tells of a bad frame. The feed goes on.
	Notify(notice string)
}
