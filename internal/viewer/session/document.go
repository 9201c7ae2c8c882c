package session

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
)

// source is where frames come from: a capture, a watched folder or a stream.
type source struct {
	read pipeline.Options
	// reopen reads it again in another way. It is nil where that cannot be done.
	reopen   func(pipeline.Options) error
	path     string   // if it is a file or a folder
	dir      string   // if it is watched
	files    []string // which no export may overwrite
	frames   int      // zero for a live feed
	modality modality
	ctx      context.Context
	stop     context.CancelFunc

	// The session's mutex guards these.
	inbox inbox
	feed  feed
}

// Document owns all that belongs to one capture, so that nothing of it can
// reach the next. The captures of a watched folder share only their source.
type Document struct {
	*source
	session *Session
	name    string
	place   string // its path, or else its name
	key     string // its place and its binning
	inForce pipeline.Options
	size    format.Size // zero until a live feed has sent a frame

	// The session's mutex guards these.
	viewport          render.Viewport
	workbenchViewport render.Viewport // the one to go back to, while in the theatre
	held              render.Held
	keepsView         bool
	cutoff            int // the ultrasound components to remove; zero is automatic
	pointer           pointer
	regions           regions
	comparison        Comparison
	notice            string
	rereads           int // that are under way
}

// newDocument is named after its path, unless it has none.
func (s *Session) newDocument(src *source, name, path string, size format.Size) *Document {
	d := &Document{source: src, session: s, name: name, key: name, size: size, inForce: src.read, held: render.Held{}}
	if absolute, err := filepath.Abs(path); path != "" && err == nil {
		d.name, d.key = cmp.Or(name, filepath.Base(absolute)), absolute
	}
	d.place = d.key
	if bin := src.read.Prepare.Bin; bin > 1 { // The zoom belongs to one grid of pixels.
		d.key += fmt.Sprint(" with --bin ", bin)
	}
	return d
}

// warn sets the notice of a document that is not on show yet.
func (d *Document) warn(warnings []string) {
	if len(warnings) > 0 {
		d.notice = fmt.Sprintf("%s: %s.", d.name, strings.Join(warnings, "; "))
	}
}

// Document returns the open capture. What is done to it later, as from a
// dialog, cannot affect another that has been opened meanwhile.
func (s *Session) Document() *Document { return get(s, func() *Document { return s.doc }) }

// Name is that of the capture.
func (d *Document) Name() string { return d.name }

// Path is that of the capture, or empty for a live feed and the phantom.
func (d *Document) Path() string { return d.path }

// InForce are the options with what a quasiview.toml adds.
func (d *Document) InForce() pipeline.Options { return d.inForce }

// Info describes the capture, once it is on show.
func (d *Document) Info() (info pipeline.Info) {
	d.session.withFront(func(n *snapshot) {
		if n.shot.doc == d {
			info = n.shot.info
		}
	})
	return info
}

// Reading says how the capture is read, and whether Reread can change that.
func (d *Document) Reading() (pipeline.Options, bool) { return d.read, d.reopen != nil }

// Reread opens the capture again in another way, unless another has replaced it.
// A sequence stays at its frame, and goes on playing. It blocks.
func (d *Document) Reread(o pipeline.Options) error {
	if err := d.ctx.Err(); err != nil || d.reopen == nil {
		return err
	}
	d.session.locked(func() { d.rereads++ })
	defer d.session.locked(func() { d.rereads-- })
	return d.reopen(o)
}

// begin shows the first document of a new source, and runs the source's loop.
func (s *Session) begin(d *Document, run func()) {
	d.ctx, d.stop = context.WithCancel(s.ctx)
	d.feed = feed{wake: newSignal(), live: d.frames == 0}
	s.replace(d, func(old *Document) bool {
		if old.stop(); old.rereads > 0 && old.place == d.place && old.frames == d.frames {
			d.feed.position, d.feed.playing = old.feed.position, old.feed.playing
		}
		_, isRecording := d.modality.(recording)
		s.choices.setUltrasound(isRecording, s.modelChosen)
		s.computing.interrupt()
		return true
	})
	if s.enter() {
		go func() {
			defer s.running.Done()
			s.guarded(run)
		}()
	}
}

// replace puts next in the open document's place, if leave, which runs under
// the mutex, agrees. Only the same capture, read again, keeps its regions, and in
// the same binning its zoom.
func (s *Session) replace(next *Document, leave func(old *Document) bool) {
	s.rescuing.Lock()
	defer s.rescuing.Unlock()
	var left *Document
	s.locked(func() {
		old := s.doc
		if !leave(old) {
			return
		}
		next.inheritView(old)
		if s.doc = next; old.key == next.key && old.size == next.size {
			next.viewport, next.regions = old.viewport, old.regions
		} else if next.takeRegions(old) {
			s.rescue.send()
		} else if left = old; old.source == next.source && old.regions.unsaved() {
			next.notice = strings.TrimSpace(next.notice + " This is another capture. The regions on " + old.name + " are kept until it is opened again.")
		}
	})
	if left != nil {
		left.keepRegionsSafe()
		next.recoverRegions()
	}
	s.redraw()
}
