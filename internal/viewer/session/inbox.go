package session

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
)

// shot is a frame with its origin.
type shot struct {
	prepare.Frame
	extras *extra.Source // of Frame
	doc    *Document
	info   pipeline.Info
	number int
	made   findings // by a study, which has no use for Frame
	// taken is when the instrument delivered it, and arrived when it had been read.
	taken, arrived time.Time
}

// caption says how the frame was read, since a misread one looks plausible.
func (h *shot) caption() string {
	if found, is := h.made.(studied); is {
		return found.caption()
	}
	parts := []string{h.doc.name}
	if h.doc.frames > 1 {
		parts[0] += fmt.Sprint(", frame ", h.number)
	} else if name := filepath.Base(h.info.Path); h.doc.dir != "" {
		parts[0] += ": " + name
	}
	return strings.Join(append(parts, howRead(h.info)...), "  ·  ")
}

func howRead(info pipeline.Info) []string {
	parts := info.Applied() // A narrow window cuts off the end.
	if info.Order != "" {
		parts = append(parts, string(info.Order)+map[bool]string{true: " (order assumed)"}[info.OrderAssumed])
	}
	if c := info.Calibration; info.IsRaw() {
		parts = append(parts, "calibrated with "+c.Describe(withFolder), map[bool]string{true: "dark frame subtracted", false: "no dark frame"}[c.Dark != ""])
	}
	if path := info.Config.Path; path != "" {
		parts = append(parts, withFolder(path))
	}
	return parts
}

// withFolder shortens a file's path to its name and its folder's.
func withFolder(path string) string {
	if absolute, err := filepath.Abs(path); err == nil && strings.ContainsAny(path, `./\`) {
		return filepath.Join(filepath.Base(filepath.Dir(absolute)), filepath.Base(absolute))
	}
	return path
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
func (s *Session) fetch(d *Document, fill func(*shot) error) error {
	next := new(shot)
	s.locked(func() {
		if last := len(d.inbox.spare) - 1; last >= 0 {
			next, d.inbox.spare = d.inbox.spare[last], d.inbox.spare[:last]
		}
	})
	*next = shot{Frame: next.Frame, extras: next.extras.Reuse(&next.Frame), doc: d}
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
		if next.doc.source != s.doc.source {
			return
		}
		if s.doc.inbox.waiting != nil && s.doc.feed.moving() {
			s.doc.feed.dropped++
		}
		s.doc.inbox.recycle(s.doc.inbox.waiting)
		s.doc.inbox.waiting = next
		s.doc.feed.note(next)
		// A moving picture must finish its model, or it might never show one.
		if !s.doc.feed.frozen && (s.computing.gonum || !s.doc.feed.moving()) {
			s.computing.interrupt()
		}
	})
	s.compute.send()
}
