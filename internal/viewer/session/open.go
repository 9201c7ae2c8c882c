package session

import (
	"context"
	"io"
	"path/filepath"

	"quasiview/internal/format"
	"quasiview/internal/mueller/live"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Open shows a capture. It blocks, and if it fails the present one stays. The
// caller must first have dealt with any unsaved regions.
func (s *Session) Open(path string, o pipeline.Options) error {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	defer s.startTask("Opening "+filepath.Base(path), cancel).end()
	if recording, doubt := o.Classify(path); doubt != nil {
		return format.Named(path, doubt)
	} else if recording {
		return s.openRecording(ctx, path, o)
	}
	c, err := s.opener(o).Open(path)
	if err != nil {
		return err
	} else if ctx.Err() != nil {
		c.Close()
		return ctx.Err()
	}
	src := &source{path: path, read: o, reopen: func(o pipeline.Options) error { return s.Open(path, o) }, files: c.Files(), modality: mueller{}}
	d := s.newDocument(src, "", path, c.Info.Size())
	d.inForce = c.Options
	d.warn(c.Warnings)
	s.show(d, c.Info, c.Read, c.Close)
	return nil
}

// opener allows for the model's maps and the exact ones, for those that replace
// them, and for the copy and the picture that an export makes.
func (s *Session) opener(o pipeline.Options) *pipeline.Opener {
	const picture = 64
	o.Budget.PerPixel = 5*pipeline.ResultBytes(false) + pipeline.FrameBytes + picture
	o.Tolerance = s.tolerance
	return &pipeline.Opener{Options: o, Warn: func(path, warning string) { s.Notify(filepath.Base(path) + ": " + warning + ".") }}
}

// show opens a document whose frames can be read in any order.
func (s *Session) show(d *Document, info pipeline.Info, read func(dst *prepare.Frame, number int) error, release func()) {
	d.frames = info.Frames
	s.begin(d, func() {
		defer release()
		s.play(d, info, read)
	})
}

// phantomName is the built-in phantom's name in a Report.
const phantomName = "Synthetic phantom"

// OpenPhantom shows the built-in phantom, as a sequence. It blocks.
func (s *Session) OpenPhantom() {
	spec := phantom.Default
	s.playMade(pipeline.Unprepared(format.Info{Path: phantomName, Format: "built-in phantom", Width: spec.Width, Height: spec.Height}), phantom.New(spec).Frame)
}

// OpenRepeating shows a capture's first frame over and over, as a sequence to
// measure the viewer with. It blocks.
func (s *Session) OpenRepeating(path string, o pipeline.Options) error {
	var frame prepare.Frame
	c, err := s.opener(o).ReadFile(&frame, path)
	if err != nil {
		return err
	}
	s.playMade(c.Info, func(dst *lupchipman.Frame, _ int) {
		dst.Resize(frame.Width, frame.Height)
		copy(dst.Data, frame.Data)
	})
	return nil
}

// playMade opens a sequence whose frames a function makes.
func (s *Session) playMade(info pipeline.Info, makeFrame func(dst *lupchipman.Frame, number int)) {
	info.Frames = phantom.Period
	s.show(s.newDocument(&source{modality: mueller{}}, info.Path, "", info.Size()), info, func(dst *prepare.Frame, number int) error {
		dst.Reset()
		makeFrame(&dst.Frame, number)
		return nil
	}, func() {})
}

// Watch follows the folder that an instrument writes to.
func (s *Session) Watch(dir string, o pipeline.Options) error {
	if err := live.CheckFolder(dir); err != nil {
		return err
	}
	src := &source{dir: dir, read: o, reopen: func(o pipeline.Options) error { return s.Watch(dir, o) }, modality: mueller{}}
	k := &sink{Session: s, current: s.newDocument(src, "", dir, format.Size{})}
	if old := s.Document(); old.dir == dir && max(old.read.Prepare.Bin, 1) == max(o.Prepare.Bin, 1) { // The regions wait for the same capture to come again.
		k.current.key, k.current.size = old.key, old.size
	}
	s.begin(k.current, func() { k.end(live.Watch(src.ctx, dir, s.opener(o), k)) })
	return nil
}

// Stream shows successive .npy frames from r.
func (s *Session) Stream(r io.Reader, o pipeline.Options) {
	src := &source{read: o, modality: mueller{}}
	k := &sink{Session: s, current: s.newDocument(src, live.StreamName, "", format.Size{})}
	s.begin(k.current, func() {
		// A read cannot be interrupted, so Close does not wait for this one.
		go s.guarded(func() { k.end(live.Stream(src.ctx, r, s.opener(o), k)) })
	})
}
