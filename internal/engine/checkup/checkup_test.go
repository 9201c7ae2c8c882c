package checkup

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/engine"
	"quasiview/internal/engine/cpu"
	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound/clutter"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func run(t *testing.T, gl Engine, products clutter.Engine, methods ...quasisvd.Method) (*Report, string) {
	c := Checkup{GL: gl, CPU: cpu.New(isa.Go), Products: products, Width: 101, Height: 70}
	r, err := c.Run(t.Context(), methods, func(int) {})
	testkit.Must(t, err)
	var text strings.Builder
	r.WriteText(&text)
	return r, text.String()
}

func TestEveryShaderPasses(t *testing.T) {
	gl, err := engine.Open(engine.GL, engine.Host{})
	testkit.Must(t, err)
	defer gl.Close()
	methods, err := Methods()
	testkit.Must(t, err)
	products, _ := gl.Clutter()
	if r, text := run(t, gl, products, methods...); !r.Passed || len(r.Models) != 13 || strings.Contains(text, "FAILED") {
		t.Error(text)
	}
}

// faulty spoils the cpu engine's results, as a bad driver might.
type faulty func(r *lupchipman.Result) error

func (spoil faulty) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	return errors.Join(cpu.New(isa.Go).Decompose(ctx, dst, f, o), spoil(dst))
}

func each(values []float32, change func(float32) float32) error {
	for i, v := range values {
		values[i] = change(v)
	}
	return nil
}

func TestEveryKindOfFaultIsFound(t *testing.T) {
	scaled := func(v float32) float32 { return v * 1.01 }
	for fault, spoil := range map[string]faulty{
		"none":     func(*lupchipman.Result) error { return nil },
		"compiler": func(*lupchipman.Result) error { return errors.New("line 1\nline 2") },
		"retarder": func(r *lupchipman.Result) error { return each(r.Retarder, scaled) },
		"Y":        func(r *lupchipman.Result) error { return each(r.Y, scaled) },
		"value":    func(r *lupchipman.Result) error { return each(r.Plane(lupchipman.Polarizance), scaled) },
		"obtuse angles": func(r *lupchipman.Result) error {
			return each(r.Plane(lupchipman.Retardance), func(v float32) float32 { return min(v, 180-v) })
		},
		"NaN as zero": func(r *lupchipman.Result) error {
			r.Plane(lupchipman.Azimuth)[1] = 0
			return nil
		},
		"one NaN factor": func(r *lupchipman.Result) error {
			return each(r.X[:min(1, len(r.X))], func(float32) float32 { return float32(math.NaN()) })
		},
		"mask": func(r *lupchipman.Result) error {
			clear(r.Valid)
			return nil
		},
		"only without factors": func(r *lupchipman.Result) error {
			if len(r.X) > 0 {
				return nil
			}
			return each(r.Plane(lupchipman.Azimuth), scaled)
		},
		"one pixel of a large frame": func(r *lupchipman.Result) error {
			return each(r.Plane(lupchipman.Intensity)[min(r.Pixels(), 7069):], scaled)
		},
	} {
		sound := fault == "none"
		if r, text := run(t, spoil, clutter.CPU(), quasisvd.Method{}); r.Passed != sound || strings.Contains(text, "FAILED") == sound {
			t.Errorf("%s:\n%s", fault, text)
		}
	}
}

func TestSlightlyWrongProductsAreFound(t *testing.T) {
	products := clutter.On(func(c, a, b gemm.Matrix[float64]) error {
		gemm.MulAdd(c, a, b)
		floats.Scale(1+1e-6, c.Data)
		return nil
	})
	if r, text := run(t, cpu.New(isa.Go), products); r.Passed {
		t.Error(text)
	}
}
