package session

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"quasiview/internal/mueller/live"
	"quasiview/internal/mueller/pipeline"
)

// stream is the sink of a reader, which cannot be started again. When a setting
// changes, the same loop goes on into another sink.
type stream struct {
	*Session
	stop   context.CancelFunc
	reader pipeline.Opener // It belongs to the loop, as does using.
	using  *sink

	changing sync.Mutex
	newest   *sink
	ended    bool
}

// Stream shows successive .npy frames from r.
func (s *Session) Stream(r io.Reader, o pipeline.Options) {
	ctx, stop := context.WithCancel(s.ctx)
	t := &stream{Session: s, stop: stop}
	_ = t.reopen(o) // It has not ended yet.
	// A read cannot be interrupted, so Close does not wait for this one.
	go s.guarded(func() {
		err := live.Stream(ctx, r, &t.reader, t)
		t.changing.Lock()
		defer t.changing.Unlock()
		t.ended = true
		t.newest.end(err)
	})
}

func (t *stream) reopen(o pipeline.Options) error {
	t.changing.Lock()
	defer t.changing.Unlock()
	if t.ended {
		return fmt.Errorf("%s has ended, and settings apply to the frames to come; start it again with a flag", live.StreamName)
	}
	t.newest = t.newSink(&source{read: o, reopen: t.reopen, modality: mueller{}}, live.StreamName, t.newest != nil)
	t.begin(t.newest.current, func() {})
	return nil
}

// sink returns the newest, and stops the loop if another capture has replaced it.
func (t *stream) sink() *sink {
	t.changing.Lock()
	defer t.changing.Unlock()
	if t.using != t.newest {
		t.using, t.reader = t.newest, *t.opener(t.newest.current.read)
	}
	if t.using.current.ctx.Err() != nil {
		t.stop()
	}
	return t.using
}

func (t *stream) Offer(taken time.Time, fill live.Fill) error { return t.sink().Offer(taken, fill) }
func (t *stream) Notify(text string)                          { t.sink().Notify(text) }
func (t *stream) Drop(frames int)                             { t.sink().Drop(frames) }
