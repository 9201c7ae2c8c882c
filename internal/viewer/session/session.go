// Package session is the viewer without its window: what is open, what the user
// has chosen, and the goroutines that turn the two into a picture and a report.
//
//	source → compute → paint   → Picture
//	                 ↘ measure → Report
//
// Each stage takes only the newest of what came before it, so nothing queues.
// The window changes the choices and pulls the results; unless they say
// otherwise, those calls return at once and may be made from any goroutine.
package session

import (
	"context"
	"fmt"
	"sync"

	"quasiview/gpu"
	"quasiview/internal/engine"
	"quasiview/internal/format"
	"quasiview/internal/render"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// Host is the window, as a session needs it. Any of it may be zero.
type Host struct {
	MainThread gpu.MainThread
	// Engines keeps what auto has measured. Without it, auto starts no GL.
	Engines engine.Memory
	// Changed is called, from any goroutine, when there is something new to pull.
	Changed func()
	// RecoveryDir is where unsaved regions are kept against a crash.
	RecoveryDir string
}

// Session is one viewer's state.
type Session struct {
	host          Host
	tolerance     float64
	modelChosen   bool
	theatreMethod quasisvd.Method // exact, unless the command line names another
	ctx           context.Context
	stop          context.CancelFunc
	running       sync.WaitGroup

	compute, paint, measure, rescue signal

	// front is what is on show. Only the compute loop replaces it, and it reuses
	// the old one's memory, so others must hold frontLock while they read.
	// frontLock is taken before mutex.
	frontLock sync.RWMutex
	front     *snapshot

	assessed assessment // It belongs to the measuring loop.

	rescuing sync.Mutex // held while recovery files are used; taken first

	mutex     sync.Mutex
	choices   Choices
	library   weights.Library
	screen    Screen
	doc       *Document // empty until something is opened
	rate      float64   // of playback
	tasks     []*task
	computing computing
	chart     render.Chart
	easel     easel
	report    Report
	passing   passingNotice
}

// New starts a session with nothing open. The caller must Close it.
func New(launch Launch, choices Choices, host Host) *Session {
	if launch.Choose != nil {
		launch.Choose(&choices)
	}
	s := &Session{
		host: host, tolerance: launch.Tolerance, modelChosen: launch.ModelChosen, choices: choices, library: launch.Library,
		compute: newSignal(), paint: newSignal(), measure: newSignal(), rescue: newSignal(),
	}
	if launch.ModelChosen {
		s.theatreMethod = quasisvd.Method{Model: choices.Model, Refine: choices.Refine}
	}
	s.choices.followTheatre(s.theatreMethod)
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.doc = s.newDocument(&source{ctx: s.ctx, stop: func() {}}, "", "", format.Size{})
	s.running.Go(s.computeLoop)
	s.running.Go(func() { s.loop(s.paint, s.paintOnce) })
	s.running.Go(func() { s.loop(s.measure, s.measureOnce) })
	s.running.Go(func() { s.loop(s.rescue, s.rescueRegions) })
	s.running.Go(s.watchClock)
	return s
}

// Close stops all work and waits for it. If the host has a MainThread, Close
// must not be called on it.
func (s *Session) Close() {
	s.locked(s.stop)
	s.running.Wait()
	s.rescueRegions()
}

// enter makes Close wait for the caller, who must call running.Done, unless it
// is too late for that.
func (s *Session) enter() (open bool) {
	s.locked(func() {
		if open = s.ctx.Err() == nil; open {
			s.running.Add(1)
		}
	})
	return open
}

// signal wakes a loop. Signals sent while it is busy merge into one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (g signal) send() {
	select {
	case g <- struct{}{}:
	default:
	}
}

func (s *Session) loop(wake signal, work func()) {
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-wake:
			s.guarded(work)
		}
	}
}

// guarded keeps a fault in one frame from closing the window mid-operation.
func (s *Session) guarded(work func()) {
	defer func() {
		if cause := recover(); cause != nil {
			s.Notify(fmt.Sprintf("Internal error: %v. Please report it.", cause))
		}
	}()
	work()
}

func (s *Session) locked(work func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	work()
}

// get returns a field of the session that the mutex guards.
func get[T any](s *Session, field func() T) T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return field()
}

func (s *Session) changed() {
	if s.host.Changed != nil {
		s.host.Changed()
	}
}

func (s *Session) redraw() {
	s.paint.send()
	s.measure.send()
	s.changed()
}
