package engine

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"quasiview/gpu"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// fakeGPU stands in for a driver, which may spoil its results or fail.
type fakeGPU struct {
	reference
	info  gpu.Info
	spoil func(*lupchipman.Result) error
	calls int
}

func (g *fakeGPU) Info() gpu.Info { return g.info }

func (g *fakeGPU) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	g.calls++
	if err := g.reference.Decompose(ctx, dst, f, o); err != nil || g.spoil == nil {
		return err
	}
	return g.spoil(dst)
}

type answers map[string]string

func (a answers) Recall(question string) string    { return a[question] }
func (a answers) Remember(question, answer string) { a[question] = answer }

// machine runs auto with a fake GPU and injected timings: cpu takes 10 ms.
type machine struct {
	*Engine
	gpuTime time.Duration
	timings int
	notice  string
}

func newMachine(t *testing.T, g *fakeGPU, memory answers, gpuTime time.Duration) *machine {
	m := &machine{gpuTime: gpuTime}
	var err error
	m.Engine, err = Open(Auto, Host{Memory: memory, Notify: func(n string) { m.notice = n }})
	testkit.Must(t, err)
	m.auto.open = func() (graphics, error) { return g, nil }
	m.auto.time = func(kind Kind, run func() error) (time.Duration, error) {
		if kind == CPU {
			return 10 * time.Millisecond, run()
		}
		m.timings++
		return m.gpuTime, run()
	}
	return m
}

func (m *machine) expect(t *testing.T, model quasisvd.Model, pixels int, want Kind, timings int) {
	t.Helper()
	decompose(t, m.Engine, phantom.Random(pixels, 1, 1), lupchipman.Options{Method: quasisvd.Method{Model: model}})
	if got := m.Where(model).Engine; got != want || m.timings != timings {
		t.Errorf("%v on %d pixels: %v after %d timings, want %v after %d", model, pixels, got, m.timings, want, timings)
	}
}

func TestAutoChoosesByMeasurementAndRemembers(t *testing.T) {
	const fast, slow = 3 * time.Millisecond, 30 * time.Millisecond
	g, memory := &fakeGPU{info: gpu.Info{Renderer: "card", Version: "1"}}, answers{}
	m := newMachine(t, g, memory, slow)
	m.expect(t, quasisvd.Exact, 20, CPU, 1)
	m.gpuTime = fast
	m.expect(t, quasisvd.Analytic, 20, GL, 2)
	m.expect(t, quasisvd.Exact, 30, CPU, 2)
	m.expect(t, quasisvd.Exact, 300, GL, 3)

	m, g.calls = newMachine(t, g, memory, fast), 0
	if m.expect(t, quasisvd.Exact, 20, CPU, 0); g.calls > 0 {
		t.Errorf("%d frames went to a GPU that is known to be slower", g.calls)
	}
	m.expect(t, quasisvd.Analytic, 20, GL, 0)

	g.info.Version = "2"
	newMachine(t, g, memory, fast).expect(t, quasisvd.Exact, 20, GL, 1)
}

func TestAutoStartsNoGLForAHostWithoutMemory(t *testing.T) {
	e, err := Open(Auto, Host{})
	testkit.Must(t, err)
	if e.auto.open != nil || e.auto.gpu != nil || e.Where(quasisvd.Exact).Engine != CPU {
		t.Errorf("auto is on %v, or may start GL", e.Where(quasisvd.Exact))
	}
}

func TestAutoLeavesAGPUThatItCannotTrust(t *testing.T) {
	for want, g := range map[string]*fakeGPU{
		"":             {},
		"in software":  {info: gpu.Info{Software: true}},
		"device lost":  {spoil: func(*lupchipman.Result) error { return errors.New("device lost") }},
		"not answered": {spoil: func(*lupchipman.Result) error { return gpu.ErrStalled }},
		"wrong results": {spoil: func(r *lupchipman.Result) error {
			for p := range r.Pixels() {
				r.Plane(lupchipman.Azimuth)[p] += 0.1
			}
			return nil
		}},
	} {
		m := newMachine(t, g, answers{}, time.Millisecond)
		r := decompose(t, m.Engine, row(lupchipman.LinearRetarder(30, 40)), lupchipman.Options{})
		testkit.Near(t, "azimuth", float64(r.Plane(lupchipman.Azimuth)[0]), 30, 1e-3)
		if !strings.Contains(m.notice, want) || (m.Where(quasisvd.Exact).Engine == GL) != (want == "") {
			t.Errorf("want %q: on %v after %q", want, m.Where(quasisvd.Exact), m.notice)
		}
	}
}

func TestAutoWaitsForAStallOnlyOnce(t *testing.T) {
	g, memory := &fakeGPU{spoil: func(*lupchipman.Result) error { return gpu.ErrStalled }}, answers{}
	for range 2 {
		newMachine(t, g, memory, time.Millisecond).expect(t, quasisvd.Exact, 20, CPU, 0)
	}
	if g.calls != 1 {
		t.Errorf("the stalled driver got %d calls", g.calls)
	}
}

func TestAnInterruptedMeasurementDecidesNothing(t *testing.T) {
	g := &fakeGPU{spoil: func(*lupchipman.Result) error { return context.Canceled }}
	m := newMachine(t, g, answers{}, time.Millisecond)
	if err := m.Decompose(t.Context(), new(lupchipman.Result), phantom.Random(20, 1, 1), lupchipman.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	g.spoil = nil
	m.expect(t, quasisvd.Exact, 20, GL, 1)
}
