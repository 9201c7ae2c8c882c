package session

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/metrics"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// job is how a frame is to be decomposed.
type job struct {
	method  quasisvd.Method
	weights string // the name of the user's file, if any
	engine  engine.Kind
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
	engines    map[engine.Kind]*engine.Engine
	spare      []*render.Decomposition
	current    *shot         // the newest that it has taken; it may not be on show yet
	gonumPixel time.Duration // gonum's time for a pixel
}

func (s *Session) computeLoop() {
	c := computer{Session: s, engines: map[engine.Kind]*engine.Engine{}, gonumPixel: 3 * time.Microsecond}
	s.loop(s.compute, c.step)
	for _, e := range c.engines {
		e.Close()
	}
}

// jobFor needs the mutex.
func (s *Session) jobFor(model quasisvd.Model, src *source) (job, error) {
	if src.recording != nil {
		return s.filterJob(model, src.recording)
	}
	method, err := s.library.Method(model, 3)
	j := job{method: method, engine: s.choices.Engine}
	if method.Model.Info().Refinable {
		j.method.Refine = s.choices.Refine
	}
	if method.Model.Info().Comparison {
		j.engine = engine.Reference
	}
	if custom, found := s.library.Custom(method.Model); found {
		j.weights = filepath.Base(custom.Path)
	}
	return j, err
}

func (c *computer) step() {
	ctx, cancel := context.WithCancel(c.ctx)
	defer cancel()
	var (
		j   job
		err error
	)
	c.locked(func() {
		if next := c.inbox.waiting; next != nil && (!c.feed.frozen || c.current == nil || c.current.source != next.source) {
			if c.front == nil || c.current != c.front.shot {
				c.inbox.recycle(c.current)
			}
			c.current, c.inbox.waiting = next, nil
		}
		c.computing.cancel, c.computing.gonum = cancel, false
		if c.current != nil {
			j, err = c.jobFor(c.choices.Model, c.current.source)
		}
	})
	if c.current == nil {
		return
	}
	switch {
	case err != nil:
		c.Notify(fmt.Sprintf("Showing the exact model, because %v.", err))
		c.Choose(func(choices *Choices) { choices.Model = quasisvd.Exact })
		return
	case c.front != nil && c.front.shot == c.current && c.front.job == j:
	case c.current.source.recording != nil:
		err = c.runFilter(ctx, j)
	default:
		err = c.runModel(ctx, j)
	}
	if err == nil && !c.front.gonum && c.startGonum() {
		err = c.runGonum(ctx)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		c.fail(j, err)
	}
}

// fail goes on with the cpu engine, unless that is what failed.
func (c *computer) fail(j job, err error) {
	c.locked(func() { c.computing.failure = err })
	if j.engine != engine.GL {
		c.Notify(fmt.Sprintf("Cannot decompose: %v", err))
		return
	}
	if e := c.engines[engine.GL]; e != nil {
		e.Close()
		delete(c.engines, engine.GL)
	}
	c.Notify(fmt.Sprintf("Going on with the cpu engine, because %v", err))
	c.Choose(func(choices *Choices) { choices.Engine = engine.CPU })
}

// engine opens each kind once.
func (c *computer) engine(kind engine.Kind) (*engine.Engine, error) {
	if c.engines[kind] == nil {
		e, err := engine.Open(kind, engine.Host{MainThread: c.host.MainThread, Notify: c.Notify})
		if err != nil {
			return nil, err
		}
		c.engines[kind] = e
	}
	return c.engines[kind], nil
}

// decompose runs a method on the current frame. Slow engines report progress.
func (c *computer) decompose(ctx context.Context, kind engine.Kind, method quasisvd.Method) (*render.Decomposition, time.Duration, error) {
	e, err := c.engine(kind)
	if err != nil {
		return nil, 0, err
	}
	var result *render.Decomposition
	if last := len(c.spare) - 1; last >= 0 {
		result, c.spare = c.spare[last], c.spare[:last]
	}
	result = result.Reuse()
	stopwatch, o := metrics.Stopwatch(), lupchipman.Options{Method: method, Tolerance: c.tolerance}
	t := c.startTask(fmt.Sprintf("%v on %v", method, kind), c.revert)
	defer t.end()
	o.Progress = t.counting(c.current.Pixels())
	if err := e.Decompose(ctx, result.Result, &c.current.Frame, o); err != nil {
		c.spare = append(c.spare, result)
		return nil, 0, err
	}
	return result, stopwatch(), nil
}

// runModel shows the model at once, beside the fast exact model if gonum has
// not seen this frame yet.
func (c *computer) runModel(ctx context.Context, j job) error {
	result, elapsed, err := c.decompose(ctx, j.engine, j.method)
	if err != nil {
		return err
	}
	next := &snapshot{shot: c.current, job: j, elapsed: elapsed, where: c.engines[j.engine].Where(j.method.Model)}
	next.model, result.Title, result.Note = result, j.method.String(), next.where.Engine.String()
	if j.weights != "" {
		next.model.Note += ", weights " + j.weights
	}
	if !j.method.Model.HasRotation() {
		next.model.Note += "; no retarder, so no azimuth or retardance"
	}
	if c.front != nil && c.front.shot == c.current {
		next.exact, next.gonum = c.front.exact, c.front.gonum
	} else {
		exact, _, err := c.decompose(ctx, engine.CPU, quasisvd.Method{})
		if err != nil {
			return err
		}
		next.exact, exact.Title, exact.Note = exact, exactTitle, "fast exact model on cpu; gonum when still"
	}
	c.publish(next)
	return nil
}

// startGonum decides whether gonum will be done before the next frame comes.
func (c *computer) startGonum() (start bool) {
	c.locked(func() {
		if c.feed.moving() {
			start = c.inbox.waiting == nil && 2*c.gonumPixel*time.Duration(c.current.Pixels()) < c.feed.interval
		} else {
			start = c.inbox.waiting == nil || c.feed.frozen
		}
		c.computing.gonum = start
	})
	return start
}

// revert stops the work, and takes the choices back to what is on show.
func (s *Session) revert() {
	s.withFront(func(n *snapshot) {
		s.locked(func() {
			if s.choices.Model = n.job.method.Model; !s.choices.Model.Info().Comparison {
				s.choices.Engine = n.job.engine
			}
		})
	})
	s.locked(func() { s.computing.interrupt() })
}

func (c *computer) runGonum(ctx context.Context) error {
	result, elapsed, err := c.decompose(ctx, engine.Reference, quasisvd.Method{})
	if err != nil {
		return err
	}
	next := *c.front
	c.gonumPixel = elapsed / time.Duration(result.Pixels())
	next.exact, next.gonum, result.Title, result.Note = result, true, exactTitle, "gonum reference"
	c.publish(&next)
	return nil
}
