package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"quasiview/internal/capture"
	"quasiview/internal/live"
	"quasiview/internal/phantom"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// source is where frames come from. It never changes.
type source struct {
	name      string
	key       string             // what its regions are kept under
	files     []string           // which no export may overwrite
	frames    int                // zero for a live feed
	recording *capture.Recording // for ultrasound; only the compute loop reads it
	ctx       context.Context
	stop      context.CancelFunc
}

func (s *Session) newSource(name, path string, frames, bin int) *source {
	src := &source{name: name, key: name, frames: frames}
	if absolute, err := filepath.Abs(path); path != "" && err == nil {
		src.name, src.key = filepath.Base(absolute), absolute
	}
	if bin > 1 { // Regions belong to one grid of pixels.
		src.key += fmt.Sprint(" with --bin ", bin)
	}
	src.ctx, src.stop = context.WithCancel(s.ctx)
	return src
}

// Open shows a capture. It blocks, and if it fails the present one stays. The
// caller must first have dealt with any unsaved regions.
func (s *Session) Open(path string, o capture.Options) error {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	defer s.startTask("Opening "+filepath.Base(path), cancel).end()
	if o.IsRecording(path) {
		return s.openRecording(ctx, path, o.Key)
	}
	c, err := capture.Open(path, o)
	if err != nil {
		return err
	}
	first := &shot{info: c.Info}
	if err := errors.Join(c.Read(&first.Frame, 0), ctx.Err()); err != nil {
		c.Close()
		return err
	}
	first.source = s.newSource("", path, c.Info.Frames, o.Bin)
	first.source.files = c.Files()
	s.begin(first.source, first, strings.Join(c.Warnings, "; "), func() {
		defer c.Close()
		s.play(first.source, c.Info, c.Read)
	})
	return nil
}

// phantomName is the built-in phantom's name in a Report.
const phantomName = "Synthetic phantom"

// OpenPhantom shows the built-in phantom, as a sequence. It blocks.
func (s *Session) OpenPhantom() {
	spec := phantom.Default
	s.playMade(capture.Info{Path: phantomName, Format: "built-in phantom", Width: spec.Width, Height: spec.Height, Bin: 1}, phantom.New(spec).Frame)
}

// OpenRepeating shows a capture's first frame over and over, as a sequence to
// measure the viewer with. It blocks.
func (s *Session) OpenRepeating(path string, o capture.Options) error {
	var frame lupchipman.Frame
	c, err := (&capture.Opener{Options: o}).ReadFile(&frame, path)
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
func (s *Session) playMade(info capture.Info, makeFrame func(dst *lupchipman.Frame, number int)) {
	info.Frames = phantom.Period
	first := &shot{source: s.newSource(info.Path, "", info.Frames, 1), info: info}
	makeFrame(&first.Frame, 0)
	s.begin(first.source, first, "", func() {
		s.play(first.source, info, func(dst *lupchipman.Frame, number int) error {
			makeFrame(dst, number)
			return nil
		})
	})
}

// Watch follows the folder that an instrument writes to.
func (s *Session) Watch(dir string, o capture.Options) error {
	if err := live.CheckFolder(dir); err != nil {
		return err
	}
	src := s.newSource("", dir, 0, o.Bin)
	s.begin(src, nil, "", func() {
		s.endFeed(src, live.Watch(src.ctx, dir, &capture.Opener{Options: o}, &sink{Session: s, source: src}))
	})
	return nil
}

// Stream shows successive .npy frames from r.
func (s *Session) Stream(r io.Reader, o capture.Options) {
	src := s.newSource(live.StreamName, "", 0, o.Bin)
	s.begin(src, nil, "", func() {
		// A read cannot be interrupted, so Close does not wait for this one.
		go s.guarded(func() {
			s.endFeed(src, live.Stream(src.ctx, r, &capture.Opener{Options: o}, &sink{Session: s, source: src}))
		})
	})
}

// begin replaces the source, and runs its loop. A live feed has no first frame yet.
func (s *Session) begin(src *source, first *shot, warning string, run func()) {
	s.keepRegionsSafe()
	recovered := s.recoverRegions(src)
	s.locked(func() {
		if s.source != nil {
			s.source.stop()
		}
		s.notice, s.comparison = "", Comparison{}
		if warning != "" {
			s.notice = fmt.Sprintf("%s: %s.", src.name, warning)
		}
		if s.source == nil || s.source.key != src.key {
			s.choices.Viewport = render.Viewport{}
			s.adoptRegions(src.key, recovered)
		}
		s.choices.setUltrasound(src.recording != nil, s.modelChosen)
		s.choices.Cutoff = 0
		s.source, s.inbox, s.feed = src, inbox{}, feed{wake: newSignal(), rate: s.feed.rate, live: src.frames == 0}
		s.computing.interrupt()
		if s.ctx.Err() == nil {
			s.running.Go(func() { s.guarded(run) })
		}
	})
	if first != nil {
		s.deliver(first)
	}
	s.redraw()
}
