package session

import (
	"context"
	"strings"

	"quasiview/internal/compare"
	"quasiview/internal/engine"
	"quasiview/quasisvd"
)

// Comparison is compare's table for one frame. It is empty until one is asked for.
type Comparison struct {
	Caption string
	Table   string // for a monospaced font
}

// Comparison returns the latest table for the open capture.
func (s *Session) Comparison() (c Comparison) {
	s.locked(func() { c = s.comparison })
	return c
}

// Compare scores the models on the frame on show, with or without the slow
// comparison methods. It blocks.
func (s *Session) Compare(slow bool) error {
	if !s.enter() {
		return context.Canceled
	}
	defer s.running.Done()
	var n *snapshot
	s.withFront(func(front *snapshot) { n = front.clone() })
	if n == nil {
		return errNothingOpen
	}
	ctx, cancel := context.WithCancel(n.shot.source.ctx)
	defer cancel()
	t := s.startTask("Comparing the models", cancel)
	defer t.end()
	var (
		table *compare.Table
		text  strings.Builder
		err   error
	)
	if n.doppler != nil {
		table, err = s.compareFilters(ctx, n.doppler, t)
	} else {
		table, err = s.compareModels(ctx, n.shot, slow, t)
	}
	if err != nil {
		return err
	}
	err = table.WriteText(&text)
	s.locked(func() {
		if s.source == n.shot.source {
			s.comparison = Comparison{n.shot.caption(), strings.TrimRight(text.String(), "\n")}
		}
	})
	s.changed()
	return err
}

func (s *Session) compareModels(ctx context.Context, h *shot, slow bool, t *task) (_ *compare.Table, err error) {
	scorer := compare.Mueller{Tolerance: s.tolerance}
	for _, model := range quasisvd.Models() {
		var j job
		if s.locked(func() { j, err = s.jobFor(model, h.source) }); err != nil {
			return nil, err
		}
		if slow || !model.Info().Comparison {
			scorer.Methods = append(scorer.Methods, j.method)
		}
	}
	if scorer.Engine, err = engine.Open(engine.Auto, engine.Host{MainThread: s.host.MainThread}); err != nil {
		return nil, err
	}
	defer scorer.Engine.Close()
	scorer.Progress = t.counting(scorer.Work(h.Pixels()))
	return &scorer.Table, scorer.Add(ctx, &h.Frame)
}
