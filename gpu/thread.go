//go:build cgo && !darwin

package gpu

import (
	"errors"
	"runtime"
)

// thread is the goroutine that owns a context.
type thread struct {
	context glContext
	calls   chan func() error
	results chan error
}

func startThread(c glContext) (*thread, error) {
	t := &thread{context: c, calls: make(chan func() error), results: make(chan error)}
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for call := range t.calls {
			t.results <- call()
		}
	}()
	if err := errors.Join(t.do(c.bind), t.do(c.loadFunctions)); err != nil {
		t.stop()
		return nil, err
	}
	return t, nil
}

func (t *thread) do(call func() error) error {
	t.calls <- call
	return <-t.results
}

func (t *thread) stop() {
	_ = t.do(func() error {
		t.context.unbind()
		return nil
	})
	close(t.calls)
	t.context.destroy()
}
