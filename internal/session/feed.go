package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"quasiview/internal/capture"
	"quasiview/internal/live"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// defaultRate is that of playback, in frames a second.
const defaultRate = 30

// feed is the state of a sequence's playback, or of a live source.
type feed struct {
	live            bool
	playing         bool // a sequence
	frozen, ended   bool // a live source
	position, count int
	dropped         int
	rate            float64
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

// Playback is what the player's controls show.
type Playback struct {
	Live bool
	// Frames is the length of a sequence, or the number that a live source has sent.
	Frames, Position, Dropped int
	Running                   bool // playing, or live and not frozen
	Phantom                   bool
}

// Playback returns the player's state.
func (s *Session) Playback() (p Playback) {
	s.locked(func() {
		if f := s.feed; f.live {
			p = Playback{Live: true, Frames: f.count, Dropped: f.dropped, Running: !f.frozen}
		} else if s.source != nil {
			p = Playback{false, s.source.frames, f.position, f.dropped, f.playing, s.source.key == PhantomName}
		}
	})
	return p
}

func (s *Session) control(change func(f *feed, frames int)) {
	s.locked(func() {
		if s.source != nil {
			change(&s.feed, s.source.frames)
			s.feed.wake.send()
		}
	})
	s.compute.send()
	s.redraw()
}

// TogglePlay plays or pauses a sequence, and freezes or thaws a live source.
func (s *Session) TogglePlay() {
	s.control(func(f *feed, frames int) { f.playing, f.frozen = !f.playing && frames > 1, !f.frozen && f.live })
}

// Seek pauses a sequence at a frame.
func (s *Session) Seek(number int) {
	s.control(func(f *feed, frames int) { f.playing, f.position = false, max(0, min(number, frames-1)) })
}

// Step pauses a sequence some frames further on, or back.
func (s *Session) Step(frames int) { s.Seek(s.Playback().Position + frames) }

// SetRate sets the speed of playback, in frames a second.
func (s *Session) SetRate(rate float64) { s.control(func(f *feed, _ int) { f.rate = rate }) }

// play delivers a sequence's frames as the controls ask. Playing keeps to the
// clock, and skips the frames that it is too late for.
func (s *Session) play(src *source, info capture.Info, read func(dst *lupchipman.Frame, number int) error) {
	var (
		wake      signal
		delivered int
		due       time.Time
	)
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-src.ctx.Done():
			return
		case <-wake:
		case <-timer.C:
		}
		wanted := delivered
		s.locked(func() {
			if f := &s.feed; s.source == src {
				due, wake, wanted = f.advance(due, src.frames), f.wake, f.position
			}
		})
		if wanted != delivered {
			delivered = wanted
			if err := s.fetch(src, func(next *shot) error {
				next.info, next.number = info, wanted
				return read(&next.Frame, wanted)
			}); err != nil {
				s.Notify(fmt.Sprintf("Frame %d is skipped: %v", wanted, err))
			}
		}
		if !due.IsZero() {
			timer.Reset(time.Until(due))
		}
	}
}

// advance moves on by the frames that are due, and returns when the next is.
func (f *feed) advance(due time.Time, frames int) time.Time {
	f.interval = time.Duration(float64(time.Second) / cmp.Or(f.rate, defaultRate))
	switch late := time.Since(due); {
	case !f.playing:
		return time.Time{}
	case due.IsZero():
		return time.Now().Add(f.interval)
	case late < 0:
		return due
	default:
		skipped := int(late / f.interval)
		f.position, f.dropped = (f.position+1+skipped)%frames, f.dropped+skipped
		return due.Add(time.Duration(1+skipped) * f.interval)
	}
}

// sink takes a live source's frames.
type sink struct {
	*Session
	source  *source
	number  int
	warning string
}

func (k *sink) Offer(taken time.Time, fill live.Fill) error {
	return k.fetch(k.source, func(next *shot) error {
		c, err := fill(&next.Frame)
		if err != nil {
			return err
		}
		if warning := strings.Join(c.Warnings, "; "); warning != k.warning && warning != "" {
			k.warning = warning
			k.Notify(fmt.Sprintf("%s: %s.", c.Info.Path, warning))
		}
		next.info, next.number, next.taken = c.Info, k.number, taken
		k.number++
		return nil
	})
}

func (k *sink) Drop(frames int) { k.locked(func() { k.feed.dropped += frames }) }

func (s *Session) endFeed(src *source, err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		s.Notify(err.Error())
	}
	s.locked(func() { s.feed.ended = s.feed.ended || s.source == src })
}

// banner says why a shot is not live. It needs the mutex.
func (s *Session) banner(h *shot) render.Banner {
	age := func(since time.Time) string {
		return "this frame is " + strings.NewReplacer("h", " h ", "m", " min ", "s", " s").Replace(time.Since(since).Truncate(time.Second).String()) + " old"
	}
	switch f := &s.feed; {
	case h.source != s.source && f.live:
		return render.Banner{Text: "WAITING FOR THE FIRST FRAME: this is still " + h.source.name, Alarm: true}
	case f.frozen:
		return render.Banner{Text: "FROZEN: " + age(h.taken)}
	case f.ended:
		return render.Banner{Text: "THE FEED HAS ENDED: " + age(h.taken), Alarm: true}
	case f.live && time.Since(h.taken) > f.patience():
		return render.Banner{Text: "NOT LIVE: " + age(h.taken), Alarm: true}
	case s.choices.Theatre && !f.live && !f.playing && h.source.frames > 1:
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
				if s.banner(n.shot) != s.easel.banner {
					s.paint.send()
				}
				if moving := s.feed.moving(); moving != wasMoving {
					wasMoving = moving
					s.compute.send()
				}
			})
		})
		s.changed()
	}
}
