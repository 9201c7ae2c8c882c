package session

import (
	"context"
	"errors"
	"fmt"
	"time"

	"quasiview/internal/export"
)

var errNothingOpen = errors.New("there is no frame to export yet")

// ExportFigure writes the view with its scales and the model's name. It blocks.
func (s *Session) ExportFigure(path string) error {
	err := errNothingOpen
	s.withFront(func(n *snapshot) {
		sheet := s.sheet(n)
		sheet.Caption = fmt.Sprintf("%s  ·  %v on %v  ·  quasiview, for research use", n.shot.source.name, n.job.method, n.where)
		err = export.Figure(path, sheet, sheet.NaturalSize())
	})
	return err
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
				wanted, _ := s.wantedJob() // The compute loop reports the error.
				settled = n.gonum && n.job == wanted && n.shot.source == s.source && s.inbox.waiting == nil
			})
		})
		s.locked(func() { failure, s.task.failure = s.task.failure, nil })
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
