// Package capture opens Mueller images for the viewer and every command.
package capture

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"quasiview/internal/npy"
	"quasiview/lupchipman"
)

// Options settle how a capture is read.
type Options struct{}

// Info says what was found and how it is read.
type Info struct {
	Path   string `json:"path"`
	Format string `json:"format"`
	Layout Layout `json:"layout,omitempty"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Frames int    `json:"frames"`
}

// Capture is an open image or sequence. It is not safe for concurrent use.
type Capture struct {
	Info   Info
	file   *os.File
	frames *arrayFrames
}

// Open checks a capture and reads none of its frames yet.
func Open(path string, _ Options) (*Capture, error) {
	file, err := os.Open(path)
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w; check the name", path, named.Err)
	}
	c := &Capture{Info: Info{Path: path, Format: "NumPy .npy", Layout: HW44}, file: file}
	if err := c.open(); err != nil {
		c.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func (c *Capture) open() error {
	stat, err := c.file.Stat()
	if err != nil {
		return err
	}
	array, err := npy.Open(c.file, stat.Size())
	if err != nil {
		return err
	}
	axes := HW44.axes(array)
	if axes == nil || !array.Type.IsReal() {
		return fmt.Errorf("it holds %v %v; save real numbers of shape (H, W, 4, 4)", array.Type, array.Shape)
	}
	if c.frames, err = newArrayFrames(array, axes); err != nil {
		return err
	}
	c.Info.Width, c.Info.Height, c.Info.Frames = c.frames.width, c.frames.height, c.frames.count
	return nil
}

// Read fills dst with the frame of that number.
func (c *Capture) Read(dst *lupchipman.Frame, index int) error {
	if index < 0 || index >= c.Info.Frames {
		return fmt.Errorf("%s: there is no frame %d; choose 0 to %d", c.Info.Path, index, c.Info.Frames-1)
	}
	if err := c.frames.read(dst, index); err != nil {
		return fmt.Errorf("%s: %w", c.Info.Path, err)
	}
	return nil
}

// Close releases the capture's files.
func (c *Capture) Close() { _ = c.file.Close() }
