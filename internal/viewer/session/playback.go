package session

import (
	"cmp"
	"fmt"
	"time"

	"quasiview/internal/mueller/pipeline"
)

// defaultRate is that of playback, in frames a second.
const defaultRate = 30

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
		if f := s.doc.feed; f.live {
			p = Playback{Live: true, Frames: f.count, Dropped: f.dropped, Running: !f.frozen}
		} else {
			p = Playback{false, s.doc.frames, f.position, f.dropped, f.playing, s.doc.place == phantomName}
		}
	})
	return p
}

func (s *Session) control(change func(f *feed, frames int)) {
	s.locked(func() {
		change(&s.doc.feed, s.doc.frames)
		s.doc.feed.wake.send()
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
func (s *Session) SetRate(rate float64) { s.control(func(*feed, int) { s.rate = rate }) }

// play delivers a sequence's frames as the controls ask. Playing keeps to the
// clock, and skips the frames that it is too late for.
func (s *Session) play(d *Document, info pipeline.Info, read func(*shot) error) {
	delivered, due, timer := -1, time.Time{}, time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-d.ctx.Done():
			return
		case <-d.feed.wake:
		case <-timer.C:
		}
		var wanted int
		s.locked(func() {
			due = d.feed.advance(due, d.frames, s.rate)
			wanted = d.feed.position
		})
		if wanted != delivered {
			delivered = wanted
			if err := s.fetch(d, func(next *shot) error {
				next.info, next.number = info, wanted
				return read(next)
			}); err != nil {
				s.notifyWhile(fmt.Sprintf("Frame %d is skipped: %v", wanted, err), s.untilNextFrame())
			}
		}
		if !due.IsZero() {
			timer.Reset(time.Until(due))
		}
	}
}

// advance moves on by the frames that are due, and returns when the next is.
func (f *feed) advance(due time.Time, frames int, rate float64) time.Time {
	f.interval = time.Duration(float64(time.Second) / cmp.Or(rate, defaultRate))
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
