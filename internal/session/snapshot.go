package session

import (
	"context"
	"slices"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/render"
	"quasiview/lupchipman"
)

// snapshot is one frame with both of its decompositions, so the two panes can
// never show different frames.
type snapshot struct {
	shot         *shot
	job          job
	model, exact *render.Decomposition
	doppler      *doppler // in place of model and exact, for ultrasound
	where        engine.Where
	elapsed      time.Duration // of the model
	gonum        bool          // exact is from the reference engine
}

func (n *snapshot) scene() render.Scene {
	return render.Scene{Frame: &n.shot.Frame, Model: n.model, Exact: n.exact}
}

// publish puts next on show and takes back the memory that only the old front used.
func (c *computer) publish(next *snapshot) {
	old := c.front
	c.frontLock.Lock()
	c.front = next
	c.frontLock.Unlock()
	if old != nil {
		for _, d := range []*render.Decomposition{old.model, old.exact} {
			if d != nil && d != next.model && d != next.exact {
				c.spare = append(c.spare, d)
			}
		}
		if old.shot != next.shot {
			c.locked(func() { c.inbox.recycle(old.shot) })
		}
	}
	c.paint.send()
	c.measure.send()
}

// withFront calls read with what is on show, if anything is.
func (s *Session) withFront(read func(*snapshot)) {
	s.frontLock.RLock()
	defer s.frontLock.RUnlock()
	if s.front != nil {
		read(s.front)
	}
}

func (n *snapshot) clone() *snapshot {
	own := *n
	own.shot = new(*n.shot)
	if n.doppler != nil {
		return &own
	}
	own.shot.Data, own.shot.Saturated = slices.Clone(n.shot.Data), slices.Clone(n.shot.Saturated)
	for _, d := range []**render.Decomposition{&own.model, &own.exact} {
		r := &lupchipman.Result{Width: (*d).Width, Height: (*d).Height, Data: slices.Clone((*d).Data), Valid: slices.Clone((*d).Valid)}
		*d = &render.Decomposition{Result: r, Title: (*d).Title, Note: (*d).Note}
	}
	return &own
}

// Settle waits until the chosen model is on show beside gonum's result, or
// until that fails.
func (s *Session) Settle(ctx context.Context) error {
	for {
		var (
			settled bool
			failure error
		)
		s.withFront(func(n *snapshot) {
			s.locked(func() {
				wanted, _ := s.jobFor(s.choices.Model, n.shot.source) // The compute loop reports the error.
				settled = n.gonum && n.job == wanted && n.shot.source == s.source && (s.feed.live || n.shot.number == s.feed.position)
			})
		})
		s.locked(func() { failure, s.computing.failure = s.computing.failure, nil })
		if settled || failure != nil {
			return failure
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(5 * time.Millisecond):
		}
	}
}
