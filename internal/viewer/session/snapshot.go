package session

import (
	"context"
	"image"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/compare"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/render"
	"quasiview/quasisvd"
)

// snapshot is one frame with both of its results, so the two panes can
// never show different frames.
type snapshot struct {
	shot     *shot
	job      job
	findings findings
	where    engine.Where
	elapsed  time.Duration // of the model
	gonum    bool          // exact is from the reference engine
}

// publish puts next on show and takes back the old frame's memory.
func (c *computer) publish(next *snapshot) {
	old := c.front
	c.frontLock.Lock()
	c.front = next
	c.frontLock.Unlock()
	if old != nil && old.shot != next.shot {
		c.locked(func() { c.doc.inbox.recycle(old.shot) })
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
	own.shot.Frame, own.shot.extras = n.shot.Clone(), &extra.Source{Frame: &own.shot.Frame}
	own.findings = n.findings.clone(own.shot)
	return &own
}

// size is that of the picture.
func (n *snapshot) size() image.Point { return image.Pt(n.shot.info.Width, n.shot.info.Height) }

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
				wanted, _ := n.shot.doc.modality.job(s, s.choices.Model) // The compute loop reports the error.
				settled = n.gonum && n.job == wanted && n.shot.doc == s.doc && (s.doc.feed.live || n.shot.number == s.doc.feed.position)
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

// modality is a kind of data: Mueller images or ultrasound. Opening chooses it.
type modality interface {
	// job says how a model is to run. It needs the mutex.
	job(s *Session, model quasisvd.Model) (job, error)
	// compute puts the computer's current frame on show.
	compute(ctx context.Context, c *computer, j job) error
}

// findings are what a modality makes of a frame, by the model and exactly.
type findings interface {
	// scene does what takes long, and returns what arranges it.
	scene(n *snapshot, v render.View) func(render.View, render.Held) *render.Sheet
	// maps returns what a view shows, for measuring.
	maps(n *snapshot, v render.View) (model, exact region.Map)
	// rows lists what is measured in a region. Those with a label are in the panel.
	rows(v render.View) []detailRow
	describe(n *snapshot, v render.View, pixel int) Pixel
	summarise(r *Report)
	export(n *snapshot, v render.View, path string) error
	compare(ctx context.Context, n *snapshot, slow bool, t *task) (*compare.Table, error)
	// clone returns a copy that belongs to a copy of the shot.
	clone(of *shot) findings
}
