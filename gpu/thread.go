//go:build cgo && !nogl && !darwin

package gpu

import (
	"cmp"
	"context"
	"runtime"
	"time"
)

const (
	// A call has stalled after this many ticks. Ticks are counted, not the clock
	// read, so that a suspended program does not blame the driver. On a busy
	// machine, a sound driver can compile for over half a minute.
	patience = 60
	// closingTime is how long a busy driver may delay the engine's end.
	closingTime = 2 * time.Second
)

// thread is the goroutine that makes all calls to the driver. Nothing can
// interrupt those, so the caller may leave one behind: a call must not touch
// memory that its caller goes on to use.
type thread struct {
	life    context.Context
	tick    time.Duration
	calls   chan func() error
	results chan error

	busy, stalled bool
}

func startThread(life context.Context) *thread {
	t := &thread{life: life, tick: time.Second, calls: make(chan func() error), results: make(chan error, 1)}
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for call := range t.calls {
			t.results <- call()
		}
	}()
	return t
}

// do runs a call, after any that was left behind, unless ctx or the thread's
// life ends first or the driver stalls.
func (t *thread) do(ctx context.Context, call func() error) error {
	if t.stalled {
		return ErrStalled
	}
	if t.busy {
		if err := t.wait(ctx); t.busy {
			return err
		}
	}
	if err := cmp.Or(ctx.Err(), t.life.Err()); err != nil {
		return err
	}
	t.busy = true
	t.calls <- call
	return t.wait(ctx)
}

func (t *thread) wait(ctx context.Context) error {
	ticker := time.NewTicker(t.tick)
	defer ticker.Stop()
	for range patience {
		select {
		case err := <-t.results:
			t.busy = false
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-t.life.Done():
			return t.life.Err()
		case <-ticker.C:
		}
	}
	t.stalled = true
	return ErrStalled
}

// stop ends the thread, and reports whether the driver took the last call.
func (t *thread) stop(last func()) bool {
	defer close(t.calls)
	ctx, cancel := context.WithTimeout(context.Background(), closingTime)
	defer cancel()
	t.life = ctx
	return t.do(ctx, func() error {
		last()
		return nil
	}) == nil
}
