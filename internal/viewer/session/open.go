package session

import (
	"context"
	"errors"
	"path/filepath"

	"quasiview/internal/export/saved"
	"quasiview/internal/format"
	"quasiview/internal/mueller/extra"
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
	if result, err := openResult(path, o); err == nil {
		return s.showStudy(ctx, &source{path: path, read: o}, study{[]*subject{result}})
	} else if !errors.Is(err, saved.ErrNoMaps) {
		return err
	}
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
	o.Budget.PerPixel = 5*pipeline.ResultBytes(false) + 3*extra.All.PixelBytes() + pipeline.FrameBytes + picture
	o.Tolerance = s.tolerance
	return &pipeline.Opener{Options: o, Warn: func(path, warning string) { s.Notify(filepath.Base(path) + ": " + warning + ".") }}
}

// show opens a document whose frames can be read in any order.
func (s *Session) show(d *Document, info pipeline.Info, read func(dst *prepare.Frame, number int) error, release func()) {
	d.frames = info.Frames
	s.begin(d, func() {
		defer release()
		s.play(d, info, func(next *shot) error { return read(&next.Frame, next.number) })
	})
}

// phantomName is the built-in phantom's name in a Report.
const phantomName = "Synthetic phantom"

// OpenPhantom shows the built-in phantom, as a sequence. Of the options, only the stages apply. It blocks.
func (s *Session) OpenPhantom(o pipeline.Options) error {
	spec := phantom.Default
	info := o.Describe(format.Info{Path: phantomName, Format: "built-in phantom", Width: spec.Width, Height: spec.Height})
	return s.playMade(&source{read: o, reopen: s.OpenPhantom}, info, phantom.New(spec).Frame)
}

// OpenRepeating shows a capture's first frame over and over, as a sequence to
// measure the viewer with. The stages run every time. It blocks.
func (s *Session) OpenRepeating(path string, o pipeline.Options) error {
	o, _, err := o.For(path)
	if err != nil {
		return err
	}
	var frame prepare.Frame
	c, err := s.opener(o.WithoutStages()).ReadFile(&frame, path)
	if err != nil {
		return err
	}
	return s.playMade(&source{read: o}, c.Info, func(dst *lupchipman.Frame, _ int) {
		dst.Resize(frame.Width, frame.Height)
		copy(dst.Data, frame.Data)
		dst.Saturated = append(dst.Saturated, frame.Saturated...)
	})
}

// playMade opens a sequence whose frames a function makes, and takes them through the source's stages.
func (s *Session) playMade(src *source, info pipeline.Info, makeFrame func(dst *lupchipman.Frame, number int)) error {
	chain, size, err := src.read.Prepare.Start(info.Size())
	if err != nil {
		return format.Named(info.Path, err)
	}
	info.Options, info.Width, info.Height, info.Frames = src.read.Prepare, size.Width, size.Height, phantom.Period
	info.Bin, src.modality = max(info.Bin, 1), mueller{}
	info.PixelSize *= float64(info.Bin)
	last := -1
	s.show(s.newDocument(src, info.Path, "", size), info, func(dst *prepare.Frame, number int) error {
		if number < last || number > last+chain.Memory { // The history is of other frames than those before this one.
			chain.Forget()
		}
		last = number
		makeFrame(&dst.Frame, number)
		chain.Apply(dst)
		return nil
	}, func() {})
	return nil
}

// Watch follows the folder that an instrument writes to.
func (s *Session) Watch(dir string, o pipeline.Options) error {
	if err := live.CheckFolder(dir); err != nil {
		return err
	}
	src := &source{dir: dir, read: o, reopen: func(o pipeline.Options) error { return s.Watch(dir, o) }, modality: mueller{}}
	k := s.newSink(src, "", s.Document().dir == dir)
	s.begin(k.current, func() { k.end(live.Watch(src.ctx, dir, s.opener(o), k)) })
	return nil
}

// newSink returns that of a live source, which may be the open one, read again.
func (s *Session) newSink(src *source, name string, again bool) *sink {
	k := &sink{Session: s, current: s.newDocument(src, name, src.dir, format.Size{})}
	if old := s.Document(); again { // The regions wait for the same capture to come again.
		k.current.key, k.current.place, k.current.size = old.key, old.place, old.size
	}
	return k
}
