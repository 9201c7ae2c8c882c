package session

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func uniformCapture(t *testing.T, m lupchipman.Matrix) string {
	f := lupchipman.NewFrame(9, 7)
	for p := range f.Pixels() {
		f.Set(p, m)
	}
	return testkit.WriteFrames(t, filepath.Join(t.TempDir(), "uniform.npy"), f)
}

func sheetByKey(s *Session, mode render.Mode, key string) *render.Sheet {
	all := render.Quantities()
	return sheetOf(s, mode, all[slices.IndexFunc(all, func(q render.Quantity) bool { return q.Info().Key == key })])
}

func TestASecondOpinionIsNeverShownTwice(t *testing.T) {
	s := start(t, Host{})
	open(t, s, uniformCapture(t, lupchipman.Depolarizer(0.6, 0.6, 0.4).Mul(lupchipman.LinearRetarder(30, 50))))
	if panes := sheetByKey(s, render.SideBySide, "entropy").Panes; len(panes) != 1 || panes[0].Title != "Entropy" {
		t.Errorf("%+v", panes)
	}
	if panes := sheetByKey(s, render.SideBySide, "differential_linear_retardance").Panes; panes[0].Title != "Differential" || panes[1].Title != "Lu–Chipman" {
		t.Errorf("%+v", panes)
	}
	if label := sheetByKey(s, render.Difference, "differential_azimuth").Legends[0].Label; label != "Azimuth, differential − Lu–Chipman" {
		t.Error(label)
	}
}

func TestAMirrorIsSuggestedWhereThereIsNoLogarithm(t *testing.T) {
	s, path := start(t, Host{}), uniformCapture(t, lupchipman.Depolarizer(0.5, -0.5, -0.3))
	open(t, s, path)
	if note := sheetByKey(s, render.SideBySide, "differential_azimuth").Panes[0].Note; !strings.HasPrefix(note, "100% have no logarithm") {
		t.Error(note)
	}
	for mirror, want := range map[bool]bool{false: true, true: false} {
		o := pipeline.Options{Maps: extra.All}
		o.Prepare.Mirror = mirror
		c, err := pipeline.Open(path, o)
		testkit.Must(t, err)
		if c.Close(); strings.Contains(strings.Join(c.Warnings, "\n"), "no real logarithm") != want {
			t.Errorf("with mirror %v: %v", mirror, c.Warnings)
		}
	}
}
