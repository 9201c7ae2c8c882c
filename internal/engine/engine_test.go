package engine

import (
	"testing"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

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
