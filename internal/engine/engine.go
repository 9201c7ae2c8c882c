// Package engine chooses where a decomposition runs. An engine asked for by
// name fails with a reason; auto falls back with a notice.
package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"quasiview/gpu"
	"quasiview/internal/engine/cpu"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// backend is what the three engines have in common.
type backend interface {
	Decompose(context.Context, *lupchipman.Result, *lupchipman.Frame, lupchipman.Options) error
	Device() string
	Close()
}

type reference struct{}

func (reference) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	return lupchipman.Decompose(ctx, dst, f, o)
}

func (reference) Device() string {
	return fmt.Sprintf("gonum float64, %d threads", runtime.GOMAXPROCS(0))
}

func (reference) Close() {}

// Host is what an engine needs from the program around it. Both may be nil.
type Host struct {
	MainThread gpu.MainThread
	// Notify hears why auto did not use the GPU.
	Notify func(notice string)
}

// Where says on what a decomposition ran.
type Where struct {
	Engine Kind   `json:"engine"`
	Device string `json:"device"`
}

func (w Where) String() string { return fmt.Sprintf("%v, %s", w.Engine, w.Device) }

// Engine decomposes one frame at a time.
type Engine struct {
	host    Host
	auto    bool
	set     isa.Set
	backend backend
	where   Where
	trusted map[program]bool // what auto has checked on the GPU
}

type program struct {
	method  quasisvd.Method
	factors bool
}

// Open starts an engine. The caller must Close it.
func Open(kind Kind, host Host) (*Engine, error) {
	e := &Engine{host: host, auto: kind == Auto, trusted: map[program]bool{}}
	var err error
	if e.set, err = isa.Choose(); err != nil {
		return nil, err
	}
	switch {
	case kind == Reference:
		e.use(Reference, reference{})
	case kind == GL:
		gl, err := gpu.Open(host.MainThread)
		if err != nil {
			return nil, fmt.Errorf("the gl engine cannot start: %w; use --engine cpu, or install an OpenGL 4.3 driver", err)
		}
		e.use(GL, gl)
	case kind == Auto && gpu.HardwareLikely():
		e.tryGPU()
	default:
		e.useCPU()
	}
	return e, nil
}

func (e *Engine) use(kind Kind, b backend) {
	e.Close()
	e.backend, e.where = b, Where{kind, b.Device()}
}

func (e *Engine) useCPU() { e.use(CPU, cpu.New(e.set)) }

func (e *Engine) tryGPU() {
	gl, err := gpu.Open(e.host.MainThread)
	if err != nil {
		e.fallBack(err)
		return
	}
	e.use(GL, gl)
	if gl.Info().Software {
		e.fallBack(errors.New("OpenGL is rendered in software here"))
	}
}

func (e *Engine) fallBack(cause error) {
	e.useCPU()
	if e.host.Notify != nil {
		e.host.Notify(fmt.Sprintf("using the cpu engine: %v", cause))
	}
}

// Where says on what a model would run now.
func (e *Engine) Where(model quasisvd.Model) Where {
	if e.auto && model.Info().Comparison {
		return Where{Reference, reference{}.Device()}
	}
	return e.where
}

// Decompose fills dst with the maps of f.
func (e *Engine) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if model := o.Method.Model; model.Info().Comparison {
		if e.Where(model).Engine != Reference {
			return fmt.Errorf("%v runs on the reference engine only; choose the engine auto or reference", model)
		}
		return lupchipman.Decompose(ctx, dst, f, o)
	}
	if !e.auto || e.where.Engine != GL {
		return e.backend.Decompose(ctx, dst, f, o)
	}
	if err := dst.Prepare(f, o); err != nil {
		return err // A bad request is no fault of the GPU's.
	}
	err := e.selfCheck(ctx, o)
	if err == nil {
		err = e.backend.Decompose(ctx, dst, f, o)
	}
	if err == nil || ctx.Err() != nil {
		return err
	}
	e.fallBack(err)
	return e.backend.Decompose(ctx, dst, f, o)
}

// Close releases the engine.
func (e *Engine) Close() {
	if e.backend != nil {
		e.backend.Close()
	}
}

// GL describes the context of the gl engine; it is nil for the others.
func (e *Engine) GL() *gpu.Info {
	if gl, isGL := e.backend.(*gpu.Engine); isGL {
		return new(gl.Info())
	}
	return nil
}

// Clutter returns the engine for ultrasound, and where that runs. Auto never
// uses the GPU for it: most are slow in double precision.
func (e *Engine) Clutter() (clutter.Engine, Where) {
	gl, isGL := e.backend.(*gpu.Engine)
	switch {
	case e.where.Engine == Reference:
		return clutter.Reference(), e.where
	case isGL && !e.auto:
		return clutter.On(gl.MulAdd), e.where
	default:
		return clutter.CPU(), Where{CPU, cpu.New(e.set).Device()}
	}
}

// selfCheck tries each shader once before auto relies on it, because a
// driver's compiler can get one of them wrong and the others right.
func (e *Engine) selfCheck(ctx context.Context, o lupchipman.Options) error {
	key := program{o.Method, o.Factors}
	if e.trusted[key] {
		return nil
	}
	var got, want lupchipman.Result
	card, o := phantom.TestCard(), lupchipman.Options{Method: o.Method, Factors: o.Factors}
	if err := e.backend.Decompose(ctx, &got, card, o); err != nil {
		return err
	}
	if err := lupchipman.Decompose(ctx, &want, card, o); err != nil {
		return err
	}
	if !metrics.Agree(&got, &want).Passes() {
		return fmt.Errorf("%s gives wrong results for %v (please report the output of `quasiview devices --check`)",
			e.where.Device, o.Method)
	}
	e.trusted[key] = true
	return nil
}
