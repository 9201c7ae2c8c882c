package engine

import (
	"context"
	"errors"
	"strings"
	"testing"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// faultyGPU stands in for a driver that spoils its results or fails.
type faultyGPU struct {
	reference
	spoil func(*lupchipman.Result) error
}

func (g faultyGPU) Decompose(ctx context.Context, dst *lupchipman.Result, f *lupchipman.Frame, o lupchipman.Options) error {
	return errors.Join(g.reference.Decompose(ctx, dst, f, o), g.spoil(dst))
}

func TestAutoLeavesAGPUThatItCannotTrust(t *testing.T) {
	for want, spoil := range map[string]func(*lupchipman.Result) error{
		"":            func(*lupchipman.Result) error { return nil },
		"device lost": func(*lupchipman.Result) error { return errors.New("device lost") },
		"wrong results": func(r *lupchipman.Result) error {
			for p := range r.Pixels() {
				r.Plane(lupchipman.Azimuth)[p] += 0.1
			}
			return nil
		},
	} {
		notice := ""
		e, err := Open(Auto, Host{})
		testkit.Must(t, err)
		e.host.Notify = func(n string) { notice = n }
		e.use(GL, faultyGPU{spoil: spoil})
		r := decompose(t, e, row(lupchipman.LinearRetarder(30, 40)), lupchipman.Options{})
		testkit.Near(t, "azimuth", float64(r.Plane(lupchipman.Azimuth)[0]), 30, 1e-3)
		if !strings.Contains(notice, want) || (e.Where(quasisvd.Exact).Engine == GL) != (want == "") {
			t.Errorf("want %q: on %v after %q", want, e.Where(quasisvd.Exact), notice)
		}
	}
}

func TestANamedEngineFailsWithAReason(t *testing.T) {
	e, err := Open(CPU, Host{})
	testkit.Must(t, err)
	o := lupchipman.Options{Method: quasisvd.Method{Model: quasisvd.Energy}}
	testkit.Fails(t, e.Decompose(t.Context(), new(lupchipman.Result), row(lupchipman.Identity()), o), "reference engine only")
	t.Setenv("QUASIVIEW_GL", "glfw")
	t.Setenv("DISPLAY", "")
	_, err = Open(GL, Host{})
	testkit.Fails(t, err, "no display", "--engine cpu")
	t.Setenv(isa.Variable, "mmx")
	_, err = Open(CPU, Host{})
	testkit.Fails(t, err, "QUASIVIEW_ISA=mmx")
}

func TestShippedModelsReachTheirScoresOnMeasuredData(t *testing.T) {
	e, err := Open(CPU, Host{})
	testkit.Must(t, err)
	for name, least := range map[string]map[quasisvd.Model]metrics.Figure{
		"horao_scan.npy": {
			quasisvd.UNN: 0.85, quasisvd.LieNN: 0.90, quasisvd.E2E: 0.96, quasisvd.UNNRNN: 0.89, quasisvd.LieNNRNN: 0.96, quasisvd.E2ERNN: 0.99,
		},
		"smileys.npy": {quasisvd.LieNNRNN: 0.90, quasisvd.E2ERNN: 0.90},
	} {
		f := measured(t, name)
		exact := decompose(t, e, f, lupchipman.Options{Factors: true})
		for model, ssim := range least {
			method, err := weights.Library{}.Method(model, 3)
			testkit.Must(t, err)
			if s := metrics.Score(decompose(t, e, f, lupchipman.Options{Method: method, Factors: true}), exact); !(s.SSIM >= ssim) {
				t.Errorf("%v on %s: SSIM %v, want %v", model, name, s.SSIM, ssim)
			}
		}
	}
}
