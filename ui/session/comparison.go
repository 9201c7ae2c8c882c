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
	var h *shot
	s.withFront(func(n *snapshot) { h = n.clone().shot })
	if h == nil {
		return errNothingOpen
	}
	ctx, cancel := context.WithCancel(h.source.ctx)
	defer cancel()
	t := s.startTask("Comparing the models", cancel)
	defer t.end()
	scorer, err := s.scorer(slow)
	if err != nil {
		return err
	}
	defer scorer.Engine.Close()
	scorer.Progress = t.counting(scorer.Work(h.Pixels()))
	if err := scorer.Add(ctx, &h.Frame); err != nil {
		return err
	}
	var table strings.Builder
	err = scorer.Table.WriteText(&table)
	s.locked(func() {
		if s.source == h.source {
			s.comparison = Comparison{h.caption(), strings.TrimRight(table.String(), "\n")}
		}
	})
	s.changed()
	return err
}

func (s *Session) scorer(slow bool) (scorer *compare.Mueller, err error) {
	scorer = &compare.Mueller{Tolerance: s.tolerance}
	for _, model := range quasisvd.Models() {
		var j job
		if s.locked(func() { j, err = s.jobFor(model) }); err != nil {
			return nil, err
		}
		if slow || !model.Info().Comparison {
			scorer.Methods = append(scorer.Methods, j.method)
		}
	}
	scorer.Engine, err = engine.Open(engine.Auto, engine.Host{MainThread: s.host.MainThread})
	return scorer, err
}
