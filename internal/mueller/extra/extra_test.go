package extra

import (
	"slices"
	"strings"
	"testing"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestSetsAreReadFromKeys(t *testing.T) {
	for text, want := range map[string]Set{
		"all": All, "azimuth": 0, "intensity, Azimuth-Spread": Set(0).With(AzimuthSpread),
		"physical_correction,azimuth_uncertainty,physical_correction": Set(0).With(AzimuthUncertainty).With(PhysicalCorrection),
	} {
		var got Set
		if err := got.UnmarshalText([]byte(text)); err != nil || got != want {
			t.Errorf("%q gives %v, %v", text, got.Keys(), err)
		}
	}
	if err := new(Set).UnmarshalText([]byte("spread")); err == nil || !strings.Contains(err.Error(), "azimuth_spread, azimuth_uncertainty") {
		t.Errorf("an unknown key gives %v", err)
	}
}

func TestTheMapsOfAFamilyFollowOneAnother(t *testing.T) {
	for m := range Count {
		if first, count := m.relatives(); int(m-first) >= count {
			t.Errorf("%v is apart from %v", m, first)
		}
	}
}

func TestResultsShareTheMapsOfTheirFrameUntilItChanges(t *testing.T) {
	var (
		model, exact Cache
		r            lupchipman.Result
	)
	f := &prepare.Frame{Frame: *phantom.Still(40, 30, 0)}
	testkit.Must(t, lupchipman.Decompose(t.Context(), &r, &f.Frame, lupchipman.Options{}))
	source := &Source{Frame: f}
	for m, want := range map[Map]bool{AzimuthSpread: false, AzimuthUncertainty: true} {
		if shared := &model.Plane(m, source, &r)[0] == &exact.Plane(m, source, &r)[0]; shared != want {
			t.Errorf("%v: shared is %v", m, shared)
		}
	}
	f.Correction = slices.Repeat([]float32{0.25}, f.Pixels())
	if got := model.Plane(PhysicalCorrection, source, &r); !slices.Equal(got, f.Correction) {
		t.Errorf("the correction begins %v", got[:3])
	}
	f.Correction = nil
	if got := model.Plane(PhysicalCorrection, source.Reuse(f), &r); len(got) != f.Pixels() || slices.Max(got) != 0 {
		t.Errorf("without the stage, the correction begins %v", got[:3])
	}
}
