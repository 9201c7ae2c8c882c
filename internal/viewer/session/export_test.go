package session

import (
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/export"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func TestExportedMapsAreThoseThatTheyAreSaidToBe(t *testing.T) {
	s, path := start(t, Host{}), filepath.Join(t.TempDir(), "maps.npz")
	s.Choose(func(c *Choices) { c.Model = quasisvd.LieNN })
	open(t, s, smallCapture(t, 1))
	if got := s.MapSources(); !slices.Equal(got, []string{"exact", "lienn"}) {
		t.Fatalf("offered %q", got)
	}
	var shown decompositions
	s.withFront(func(n *snapshot) { shown = n.clone().findings.(decompositions) })
	for model, want := range map[quasisvd.Model]*lupchipman.Result{quasisvd.Exact: shown.exact.Result, quasisvd.LieNN: shown.model.Result} {
		testkit.Must(t, s.ExportMaps(path, model.String()))
		meta, err := export.ReadMeta(path)
		if testkit.Must(t, err); meta.Model != model || (meta.WeightsDigest != "") != model.Learned() {
			t.Errorf("%v is written as %+v", model, meta.Origin)
		}
		if !slices.Equal(testkit.Values(t, testkit.Archive(t, path)["azimuth"]), want.Plane(lupchipman.Azimuth)) {
			t.Errorf("the file lacks the azimuth of %v", model)
		}
	}
	if s.ExportMaps(path, "e2e") == nil {
		t.Error("a model that is not on show was exported")
	}
}
