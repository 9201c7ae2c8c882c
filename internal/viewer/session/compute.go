package session

import (
	"context"
	"errors"
	"fmt"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/quasisvd"
)

// job is how a frame is to be decomposed.
type job struct {
	pipeline.Recipe
	weights string // the name of the user's file, if any
	cutoff  int
}

const exactTitle = "exact SVD"

// computing is what others may know of the compute loop.
type computing struct {
	cancel  context.CancelFunc
	gonum   bool  // It is at the step that any new frame may interrupt.
	failure error // the last, until Settle takes it
}

func (c *computing) interrupt() {
	if c.cancel != nil {
		c.cancel()
	}
}

// computer is the compute loop's own state.
type computer struct {
	*Session
	decomposer pipeline.Decomposer
	shown      decompositions // the last that it published
	spare      []*render.Decomposition
	current    *shot         // the newest that it has taken; it may not be on show yet
	gonumPixel time.Duration // gonum's time for a pixel
}

func (s *Session) computeLoop() {
	c := computer{Session: s, gonumPixel: 3 * time.Microsecond}
	c.decomposer.Host = engine.Host{Context: s.ctx, MainThread: s.host.MainThread, Notify: s.Notify, Memory: s.host.Engines}
	s.loop(s.compute, c.step)
	c.decomposer.Close()
}

func (c *computer) step() {
	ctx, cancel := context.WithCancel(c.ctx)
	defer cancel()
	var (
		j   job
		err error
	)
	if c.take(); c.current == nil {
		return
	}
	c.locked(func() {
		c.computing.cancel, c.computing.gonum = cancel, false
		j, err = c.current.doc.modality.job(c.Session, c.choices.Model)
	})
	if err != nil {
		c.Choose(func(choices *Choices) { choices.Model = quasisvd.Exact })
		c.notifyWhile(fmt.Sprintf("Showing the exact model, because %v.", err), c.untilAnotherChoice())
	} else if err := c.current.doc.modality.compute(ctx, c, j); err != nil && !errors.Is(err, context.Canceled) {
		c.fail(j, err)
	}
}

// take makes the waiting frame the current one, unless the picture is frozen.
// A live frame of another capture brings its document with it.
func (c *computer) take() {
	another := false
	c.locked(func() {
		if next := c.doc.inbox.waiting; next != nil && (!c.doc.feed.frozen || c.current == nil || c.current.doc.source != next.doc.source) {
			if c.front == nil || c.current != c.front.shot {
				c.doc.inbox.recycle(c.current)
			}
			c.current, c.doc.inbox.waiting, another = next, nil, next.doc != c.doc
		}
	})
	if another {
		c.replace(c.current.doc, func(old *Document) bool { return old.source == c.current.doc.source })
	}
}

// fail goes on with the cpu engine, unless that is what failed.
func (c *computer) fail(j job, err error) {
	c.locked(func() { c.computing.failure = err })
	if j.Engine != engine.GL {
		c.notifyWhile(fmt.Sprintf("Cannot decompose: %v", err), c.untilAnotherChoice())
		return
	}
	c.decomposer.Close()
	c.Choose(func(choices *Choices) { choices.Engine = engine.CPU })
	c.notifyWhile(fmt.Sprintf("Going on with the cpu engine, because %v", err), c.untilAnotherChoice())
}

// revert stops the work, and takes the choices back to what is on show.
func (s *Session) revert() {
	s.withFront(func(n *snapshot) {
		s.locked(func() {
			if s.choices.Model = n.job.Method.Model; !s.choices.Model.Info().Comparison {
				s.choices.Engine = n.job.Engine
			}
		})
	})
	s.locked(func() { s.computing.interrupt() })
}
