package session

import (
	"path/filepath"
	"time"

	"quasiview/internal/capture"
	"quasiview/internal/phantom"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// source is where frames come from. Its name and info never change.
type source struct {
	name string
	info capture.Info
}

// shot is a frame with its origin.
type shot struct {
	lupchipman.Frame
	source  *source
	arrived time.Time
}

// inbox holds the newest frame, and the memory of earlier ones.
type inbox struct {
	waiting *shot
	spare   []*shot
}

// Open shows a capture. It blocks, and if it fails the present one stays.
func (s *Session) Open(path string, o capture.Options) error {
	c, err := capture.Open(path, o)
	if err != nil {
		return err
	}
	defer c.Close()
	first := &shot{source: &source{name: filepath.Base(path), info: c.Info}}
	if err := c.Read(&first.Frame, 0); err != nil {
		return err
	}
	s.begin(first)
	return nil
}

// OpenPhantom shows the built-in phantom. It blocks.
func (s *Session) OpenPhantom() {
	spec := phantom.Default
	info := capture.Info{Path: "phantom", Format: "built-in phantom", Width: spec.Width, Height: spec.Height, Frames: 1}
	first := &shot{source: &source{name: "Synthetic phantom", info: info}}
	phantom.New(spec).Frame(&first.Frame, 0)
	s.begin(first)
}

func (s *Session) begin(first *shot) {
	first.arrived = time.Now()
	s.locked(func() {
		s.source, s.inbox = first.source, inbox{waiting: first}
		s.choices.Viewport = render.Viewport{}
		s.task.interrupt()
	})
	s.compute.send()
}
