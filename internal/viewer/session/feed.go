package session

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"quasiview/internal/mueller/live"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// feed is the state of a sequence's playback, or of a live source.
type feed struct {
	live            bool
	playing         bool // a sequence
	frozen, ended   bool // a live source
	position, count int
	dropped         int
	wake            signal

	last     time.Time     // when the newest frame arrived
	interval time.Duration // the usual time between frames, or zero
}

func (f *feed) note(next *shot) {
	if gap := next.arrived.Sub(f.last); f.live && !f.last.IsZero() {
		// One long pause must not teach it that pauses are normal.
		f.interval += (min(gap, 2*f.patience()) - f.interval) / time.Duration(min(f.count, 5))
	}
	f.last = next.arrived
	f.count++
}

// patience is how old a live frame may be before the feed counts as stalled.
func (f *feed) patience() time.Duration { return max(time.Second, 3*f.interval) }

// moving reports whether more frames are to be expected on the screen.
func (f *feed) moving() bool {
	return f.playing || f.live && !f.frozen && !f.ended && time.Since(f.last) < f.patience()
}

// Rate is the speed of playback, in frames a second.
func (s *Session) Rate() float64 {
	return get(s, func() float64 { return cmp.Or(s.rate, defaultRate) })
}

// sink takes a live source's frames.
type sink struct {
	*Session
	current *Document // of the last frame
	number  int
	warning string // about the last frame
	warned  string // the notice that gave it
}

func (k *sink) Offer(taken time.Time, fill live.Fill) error {
	return k.fetch(k.current, func(next *shot) error {
		c, err := fill(&next.Frame)
		if err != nil {
			return err
		}
		k.follow(c)
		next.doc, next.info, next.number, next.taken = k.current, c.Info, k.number, taken
		k.number++
		return nil
	})
}

// follow takes a frame from another folder, or of another size, for another capture.
func (k *sink) follow(c *pipeline.Capture) {
	name, folder := k.current.name, ""
	if dir := k.current.dir; dir != "" {
		root, _ := filepath.Abs(dir) // Without it, the name is merely shorter.
		below, _ := filepath.Rel(dir, filepath.Dir(c.Info.Path))
		name, folder = filepath.Join(filepath.Base(root), below), filepath.Dir(c.Info.Path)
	}
	d, warning := k.newDocument(k.current.source, name, folder, c.Info.Size()), strings.Join(c.Warnings, "; ")
	if d.warn(c.Warnings); k.number == 0 || d.key != k.current.key || d.size != k.current.size {
		k.current, d.inForce = d, c.Options
	} else if warning != k.warning {
		k.locked(func() {
			k.current.notice = strings.TrimSpace(cmp.Or(d.notice, strings.Replace(k.current.notice, k.warned, "", 1)))
		})
	}
	k.warning, k.warned = warning, d.notice
}

// Notify tells of a bad frame, until good ones come again.
func (k *sink) Notify(text string) { k.notifyWhile(text, k.untilNextFrame()) }

func (k *sink) Drop(frames int) { k.locked(func() { k.current.feed.dropped += frames }) }

func (k *sink) end(err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		k.Session.Notify(err.Error())
	}
	k.locked(func() { k.current.feed.ended = true })
}

// banner is what must not be overlooked about a frame. It needs the mutex.
func (s *Session) banner(n *snapshot) render.Banner {
	b := s.staleness(n.shot)
	if both, is := n.findings.(decompositions); is && !b.Alarm && n.shot.doc.frames != 1 && blank(&n.shot.Frame.Frame, both.exact.Valid) {
		b.Text, b.Alarm = strings.TrimSuffix("BLANK FRAME: check the light and the camera  ·  "+b.Text, "  ·  "), true
	}
	if s.choices.Theatre {
		s.headTheatre(&b, n)
	}
	return b
}

// blank reports whether a frame shows nothing: hardly a pixel is valid, or all are alike.
func blank(f *lupchipman.Frame, valid []bool) bool {
	step, usable, varied := render.SampleStep(len(valid)), 0, false
	for p := 0; p < len(valid); p += step {
		if valid[p] {
			usable += step
		}
		if varied = varied || f.At(p) != f.At(0); varied && 100*usable >= len(valid) {
			return false
		}
	}
	return true
}

// staleness says why a shot is not live. It needs the mutex.
func (s *Session) staleness(h *shot) render.Banner {
	age := func(since time.Time) string {
		return "this frame is " + strings.NewReplacer("h", " h ", "m", " min ", "s", " s").Replace(time.Since(since).Truncate(time.Second).String()) + " old"
	}
	switch f := &s.doc.feed; {
	case h.doc.source != s.doc.source && f.live:
		return render.Banner{Text: "WAITING FOR THE FIRST FRAME: this is still " + h.doc.name, Alarm: true}
	case f.frozen:
		return render.Banner{Text: "FROZEN: " + age(h.taken)}
	case f.ended:
		return render.Banner{Text: "THE FEED HAS ENDED: " + age(h.taken), Alarm: true}
	case f.live && time.Since(h.taken) > f.patience():
		return render.Banner{Text: "NOT LIVE: " + age(h.taken), Alarm: true}
	case s.choices.Theatre && !f.live && !f.playing && h.doc.frames > 1:
		return render.Banner{Text: "FROZEN: " + age(h.arrived)}
	default:
		return render.Banner{}
	}
}

// watchClock notices what changes with time alone: a stall, an age, progress.
func (s *Session) watchClock() {
	ticker, wasMoving := time.NewTicker(reportInterval), false
	defer ticker.Stop()
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-ticker.C:
		}
		s.withFront(func(n *snapshot) {
			s.locked(func() {
				if s.banner(n) != s.easel.banner {
					s.paint.send()
				}
				if moving := s.doc.feed.moving(); moving != wasMoving {
					wasMoving = moving
					s.compute.send()
				}
			})
		})
		s.changed()
	}
}
