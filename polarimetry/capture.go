package polarimetry

import (
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Capture is an open image or sequence.
type Capture struct {
	Width, Height, Frames int

	open  *pipeline.Capture
	frame prepare.Frame
}

// Open opens a file or a folder. Its flags are those of `quasiview matrices`.
// The caller must Close the capture.
func Open(path string, flags Flags) (*Capture, error) {
	var o pipeline.Options
	if err := flags.set(o.Settings()); err != nil {
		return nil, err
	}
	c, err := pipeline.Open(path, o)
	if err != nil {
		return nil, err
	}
	return &Capture{Width: c.Info.Width, Height: c.Info.Height, Frames: c.Info.Frames, open: c}, nil
}

// Read returns a frame's matrices, calibrated and prepared. They last until the next call.
func (c *Capture) Read(index int) (*lupchipman.Frame, error) {
	if err := c.open.Read(&c.frame, index); err != nil {
		return nil, err
	}
	return &c.frame.Frame, nil
}

// Warnings say what was assumed, and why the frames that were read look wrong.
func (c *Capture) Warnings() (all []string) {
	info := c.open.Info
	if info.Config.Path != "" {
		all = append(all, "using "+info.Config.String())
	}
	if info.OrderAssumed {
		all = append(all, info.OrderAdvice())
	}
	return append(all, c.open.Warnings...)
}

// Close releases the capture's files.
func (c *Capture) Close() { c.open.Close() }
