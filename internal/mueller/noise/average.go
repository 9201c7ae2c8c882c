package noise

import (
	"quasiview/internal/engine/cpu"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// Averager averages each frame with those before it, after registration, and
// leaves out what has changed.
type Averager struct {
	// Frames is the most that go into a mean.
	Frames int

	history cpu.History
	tracker tracker
}

// Forget makes the next frame the first.
func (a *Averager) Forget() {
	a.history.Forget()
	a.tracker.started = false
}

// Remember takes note of the next frame.
func (a *Averager) Remember(set isa.Set, f *lupchipman.Frame) {
	a.history.Remember(set, f, a.tracker.follow(f), a.Frames)
}

// Apply remembers f, replaces it by the mean, and brings its model up to date.
func (a *Averager) Apply(set isa.Set, f *lupchipman.Frame, m *Model) {
	if !m.Known {
		m.Estimate(f)
	}
	a.Remember(set, f)
	a.history.Blend(&m.Noise)
}
