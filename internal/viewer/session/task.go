package session

import (
	"slices"
	"time"
)

// patience is how long work may take before it is worth showing.
const patience = 700 * time.Millisecond

// task is work that the user may be waiting for.
type task struct {
	session     *Session
	label       string
	cancel      func()
	started     time.Time
	done, total int
}

func (s *Session) startTask(label string, cancel func()) *task {
	t := &task{session: s, label: label, cancel: cancel, started: time.Now()}
	s.locked(func() { s.tasks = append(s.tasks, t) })
	return t
}

// counting returns the function that hears of progress towards total.
func (t *task) counting(total int) func(int) {
	t.session.locked(func() { t.total = total })
	return func(n int) { t.session.locked(func() { t.done += n }) }
}

func (t *task) end() {
	s := t.session
	s.locked(func() { s.tasks = slices.DeleteFunc(s.tasks, func(other *task) bool { return other == t }) })
}

// Progress is long work under way. Its label is empty if there is none.
type Progress struct {
	Label string
	Share float64 // zero while it is not known
}

// Progress returns the work that the user has waited for longest.
func (s *Session) Progress() (p Progress) {
	s.locked(func() {
		if len(s.tasks) > 0 && time.Since(s.tasks[0].started) > patience {
			t := s.tasks[0]
			p = Progress{t.label, float64(t.done) / float64(max(t.total, 1))}
		}
	})
	return p
}

// Cancel stops that work.
func (s *Session) Cancel() {
	var oldest *task
	s.locked(func() {
		if len(s.tasks) > 0 {
			oldest = s.tasks[0]
		}
	})
	if oldest != nil {
		oldest.cancel()
		oldest.end()
		s.changed()
	}
}
