package session

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"quasiview/internal/capture"
	"quasiview/lupchipman"
)

// shot is a frame with its origin.
type shot struct {
	lupchipman.Frame
	source *source
	info   capture.Info
	number int
	// taken is when the instrument delivered it, and arrived when it had been read.
	taken, arrived time.Time
}

// caption says how the frame was read, since a misread one looks plausible.
func (h *shot) caption() string {
	parts := []string{h.source.name}
	if h.source.frames > 1 {
		parts[0] += fmt.Sprint(", frame ", h.number)
	} else if name := filepath.Base(h.info.Path); h.source.frames == 0 && name != h.source.name {
		parts[0] += ": " + name
	}
	if h.info.Order != "" {
		parts = append(parts, string(h.info.Order))
	}
	if c := h.info.Calibration; h.info.IsRaw() {
		folder, _ := filepath.Abs(filepath.Dir(c.Analyser))
		text := fmt.Sprintf("calibration %s, %s in %s", filepath.Base(c.Analyser), filepath.Base(c.Generator),
			filepath.Join(filepath.Base(filepath.Dir(folder)), filepath.Base(folder)))
		parts = append(parts, text, map[bool]string{true: "dark frame subtracted", false: "no dark frame"}[c.Dark != ""])
	}
	return strings.Join(append(parts, h.info.Conventions()...), "  ·  ")
}

// inbox holds the newest frame, and the memory of earlier ones.
type inbox struct {
	waiting *shot
	spare   []*shot
}

func (b *inbox) recycle(old *shot) {
	if old != nil && len(b.spare) < 3 {
		b.spare = append(b.spare, old)
	}
}

// fetch has fill read a frame into spare memory, and shows it.
func (s *Session) fetch(src *source, fill func(*shot) error) error {
	next := new(shot)
	s.locked(func() {
		if last := len(s.inbox.spare) - 1; last >= 0 {
			next, s.inbox.spare = s.inbox.spare[last], s.inbox.spare[:last]
		}
	})
	*next = shot{Frame: next.Frame, source: src}
	err := fill(next)
	if err == nil {
		s.deliver(next)
	}
	return err
}

// deliver makes a frame the newest. One that was still waiting is dropped.
func (s *Session) deliver(next *shot) {
	next.arrived = time.Now()
	s.locked(func() {
		if next.source != s.source {
			return
		}
		if s.inbox.waiting != nil && s.feed.moving() {
			s.feed.dropped++
		}
		s.inbox.recycle(s.inbox.waiting)
		s.inbox.waiting = next
		s.feed.note(next)
		// A moving picture must finish its model, or it might never show one.
		if !s.feed.frozen && (s.computing.gonum || !s.feed.moving()) {
			s.computing.interrupt()
		}
	})
	s.compute.send()
}
