//go:build cgo && !nogl && linux

package gpu

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func open(t *testing.T, ctx context.Context) *Engine { //nolint:revive // t comes first in helpers.
	e, err := OpenContext(ctx, nil)
	testkit.Must(t, err)
	t.Cleanup(e.Close)
	return e
}

// hang leaves the engine's thread in a call that lasts until resume.
func hang(t *testing.T, e *Engine) (resume func()) {
	ctx, cancel := context.WithCancel(t.Context())
	gate := make(chan struct{})
	if err := e.do(ctx, func() error {
		cancel()
		<-gate
		return errors.New("this belongs to no later call")
	}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled call gave %v", err)
	}
	return func() { close(gate) }
}

func TestAStalledDriverHoldsNobody(t *testing.T) {
	e := open(t, t.Context())
	e.thread.tick = time.Millisecond
	defer hang(t, e)()
	for range 2 {
		if err := e.Decompose(t.Context(), new(lupchipman.Result), phantom.Random(5, 3, 1), lupchipman.Options{}); !errors.Is(err, ErrStalled) {
			t.Errorf("got %v", err)
		}
	}
	e.Close()
}

func TestTheEndOfItsContextFreesAProduct(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	e := open(t, ctx)
	defer hang(t, e)()
	time.AfterFunc(time.Millisecond, cancel)
	one := gemm.Matrix[float64]{Rows: 1, Cols: 1, RowStride: 1, ColStride: 1, Data: []float64{1}}
	if err := e.MulAdd(one, one, one); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestInterruptionsAndTilesChangeNoResult(t *testing.T) {
	e, f, o := open(t, t.Context()), phantom.Random(67, 31, 1), lupchipman.Options{Factors: true}
	var want, got lupchipman.Result
	testkit.Must(t, e.Decompose(t.Context(), &want, f, o))
	hang(t, e)()
	e.info.MaxBuffer = 1 << 16
	for wait := range 100 {
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(wait)*10*time.Microsecond)
		if err := e.Decompose(ctx, &got, f, o); err != nil && !errors.Is(err, context.DeadlineExceeded) {
			t.Error(err)
		}
		cancel()
	}
	got = lupchipman.Result{}
	testkit.Must(t, e.Decompose(t.Context(), &got, f, o))
	same := func(a, b float32) bool { return a == b || a != a && b != b }
	if !slices.EqualFunc(slices.Concat(got.Data, got.Retarder, got.X, got.D, got.Y), slices.Concat(want.Data, want.Retarder, want.X, want.D, want.Y), same) ||
		!slices.Equal(got.Valid, want.Valid) {
		t.Error("the results differ")
	}
}

func TestChoosingAnEGLDevice(t *testing.T) {
	t.Setenv("QUASIVIEW_GL", "egl:0")
	if got := open(t, t.Context()).Info().Context; got != "EGL" {
		t.Errorf("the context is %s's", got)
	}
	for value, want := range map[string]string{"egl:99": "device 99", "egl:-1": "egl:N", "egl:": "egl:N", "0": "egl:N"} {
		t.Setenv("QUASIVIEW_GL", value)
		_, err := Open(nil)
		testkit.Fails(t, err, "QUASIVIEW_GL", want)
	}
}

func TestServeMainThreadRunsCallsOnItsCaller(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	ran := 0
	testkit.Fails(t, ServeMainThread(func(main MainThread) error {
		main(func() { ran = syscall.Gettid() })
		return errors.New("the work's own")
	}), "the work's own")
	if ran != syscall.Gettid() {
		t.Errorf("the call ran on thread %d, not %d", ran, syscall.Gettid())
	}
}
