package session

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"quasiview/internal/live"
	"quasiview/internal/render"
)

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
