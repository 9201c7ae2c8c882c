package session

import (
	"context"
	"time"
)

// patience is how long work may take before it is worth showing.
const patience = 700 * time.Millisecond

// task is the decomposition under way.
type task struct {
	cancel      context.CancelFunc
	label       string // empty while there is none
	started     time.Time
	done, total int
	failure     error // the last, until Settle takes it
}

func (t *task) interrupt() {
	if t.cancel != nil {
		t.cancel()
	}
}

// startTask returns the function that hears of progress.
func (s *Session) startTask(label string, total int) func(int) {
	s.locked(func() {
		s.task = task{cancel: s.task.cancel, failure: s.task.failure, label: label, started: time.Now(), total: total}
	})
	return func(n int) { s.locked(func() { s.task.done += n }) }
}

func (s *Session) endTask() { s.locked(func() { s.task.label = "" }) }

// Progress is long work under way. Its label is empty if there is none.
type Progress struct {
	Label string
	Share float64
}

// Progress returns the work that the user is waiting for.
func (s *Session) Progress() (p Progress) {
	s.locked(func() {
		if t := s.task; t.label != "" && time.Since(t.started) > patience {
			p = Progress{t.label, float64(t.done) / float64(t.total)}
		}
	})
	return p
}

// Cancel stops that work, and takes the choices back to what is on show.
func (s *Session) Cancel() {
	s.withFront(func(n *snapshot) {
		s.locked(func() {
			s.choices.Model = n.job.method.Model
			if !s.choices.Model.Info().Comparison {
				s.choices.Engine = n.job.engine
			}
		})
	})
	s.locked(s.task.interrupt)
	s.changed()
}
