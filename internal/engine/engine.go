// Package engine chooses where a decomposition runs. An engine asked for by
// name fails with a reason; auto falls back with a notice.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"quasiview/gpu"
	"quasiview/internal/engine/cpu"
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

// Host is what an engine needs from the program around it. Any of it may be nil.
type Host struct {
	// Context ends all waiting for a GL driver.
	Context    context.Context
	MainThread gpu.MainThread
	// Notify hears why auto cannot use the GPU.
	Notify func(notice string)
	// Memory is given by hosts that expect many frames. Without it, auto is cpu,
	// and nothing pays for starting GL.
	Memory Memory
}

func (h Host) openGL() (*gpu.Engine, error) {
	return gpu.OpenContext(cmp.Or(h.Context, context.Background()), h.MainThread)
}

// Where says on what a decomposition ran.
type Where struct {
	Engine Kind   `json:"engine"`
	Device string `json:"device"`
}

func (w Where) String() string { return fmt.Sprintf("%v, %s", w.Engine, w.Device) }

// Engine decomposes one frame at a time.
type Engine struct {
	backend backend
	where   Where
	set     isa.Set
	auto    *chooser // nil for an engine asked for by name
}

// Open starts an engine. The caller must Close it.
func Open(kind Kind, host Host) (*Engine, error) {
	set, err := isa.Choose()
	if err != nil {
		return nil, err
	}
	e := &Engine{set: set}
	switch kind {
	case Reference:
		e.backend = reference{}
	case GL:
		if e.backend, err = host.openGL(); errors.Is(err, context.Canceled) {
			return nil, context.Canceled
		} else if err != nil {
			return nil, fmt.Errorf("the gl engine cannot start: %w; use --engine cpu, or install an OpenGL 4.3 driver", err)
		}
	case CPU:
		e.backend = cpu.New(set)
	case Auto:
		e.auto = newChooser(cpu.New(set), host)
		e.backend, kind = e.auto, CPU
	}
	e.where = Where{kind, e.backend.Device()}
	return e, nil
}

// Where says on what a model runs. Under auto, that is where its last frame ran.
func (e *Engine) Where(model quasisvd.Model) Where {
	switch {
	case e.auto != nil && model.Info().Comparison:
		return Where{Reference, reference{}.Device()}
	case e.auto != nil && e.auto.onGPU[model]:
		return Where{GL, e.auto.gpu.Device()}
	default:
		return e.where
	}
}

// Decompose fills dst with the maps of f.
func (e *Engine) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	if model := o.Method.Model; model.Info().Comparison {
		if e.Where(model).Engine != Reference {
			return fmt.Errorf("%v runs on the reference engine only; choose the engine auto or reference", model)
		}
		return lupchipman.Decompose(ctx, dst, f, o)
	}
	err := e.backend.Decompose(ctx, dst, f, o)
	if errors.Is(err, gpu.ErrStalled) {
		return fmt.Errorf("%w; use --engine cpu", err)
	}
	return err
}

// Close releases the engine.
func (e *Engine) Close() { e.backend.Close() }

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
	case isGL:
		return clutter.On(gl.MulAdd), e.where
	default:
		return clutter.CPU(), Where{CPU, cpu.New(e.set).Device()}
	}
}
