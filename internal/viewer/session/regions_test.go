package session

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/testkit"
)

func hasCorner(t *testing.T, s *Session, index, handle int, x, y float64) {
	t.Helper()
	if list := s.Regions().List; len(list) <= index || r2.Norm(r2.Sub(list[index].Handles()[handle], r2.Vec{X: x, Y: y})) > 1e-6 {
		t.Fatalf("corner %d of region %d is not at %g, %g: %v", handle, index, x, y, list)
	}
}

func binned(t *testing.T, n string) pipeline.Options {
	o, err := pipeline.Options{}.With("bin", n)
	testkit.Must(t, err)
	return o
}

func TestHandlesReshapeAndUndoRestores(t *testing.T) {
	s := start(t, Host{})
	open(t, s, smallCapture(t, 1))
	for i, tool := range []Tool{region.Rectangle, region.Ellipse, region.Line} {
		end := map[bool]int{true: 1, false: 2}[tool == region.Line]
		draw(s, tool, 10, 12, 30, 24)
		draw(s, Pan, 30, 24, 40, 20)
		hasCorner(t, s, i, 0, 10, 12)
		hasCorner(t, s, i, end, 40, 20)
		s.Undo()
		hasCorner(t, s, i, end, 30, 24)
	}
	if s.SelectRegion(0, true); !slices.Equal(s.Regions().Selected, []int{2, 0}) {
		t.Error(s.Regions().Selected)
	}
	if s.DeleteRegion(); len(s.Regions().List) != 1 || s.Regions().List[0].Kind != region.Ellipse {
		t.Error(s.Regions().List)
	}
}

func TestRegionsSurviveAChangeOfBinning(t *testing.T) {
	host, path, saved := Host{RecoveryDir: t.TempDir()}, smallCapture(t, 1), filepath.Join(t.TempDir(), "r.geojson")
	s := start(t, host)
	open(t, s, path)
	draw(s, region.Rectangle, 12, 12, 36, 24)
	draw(s, Pan, 36, 24, 48, 36)
	testkit.Must(t, s.Document().Reread(binned(t, "3")))
	hasCorner(t, s, 0, 2, 16, 12)
	s.Undo()
	hasCorner(t, s, 0, 2, 12, 8)
	s.Close()

	s = start(t, host)
	testkit.Must(t, s.Open(path, binned(t, "2")))
	hasCorner(t, s, 0, 2, 18, 12)
	testkit.Must(t, s.Document().SaveRegions(saved))
	testkit.Must(t, s.Document().Reread(binned(t, "1")))
	testkit.Must(t, s.LoadRegions(saved))
	hasCorner(t, s, 0, 2, 36, 24)
	hasCorner(t, s, 1, 2, 36, 24)
}

func TestARecoveryFileForEachBinningComesBackOnce(t *testing.T) {
	host, path := Host{RecoveryDir: t.TempDir()}, smallCapture(t, 1)
	s := start(t, host)
	for key, bin := range map[string]int{path: 1, path + " with --bin 2": 2} { // as release 0.1.0 kept them
		line := region.Between(region.Line, r2.Vec{}, r2.Vec{X: float64(8 / bin), Y: float64(4 / bin)})
		testkit.Must(t, writeRegions(s.recoveryFile(key), []region.Region{line}, region.Origin{Capture: key, Grid: region.Grid{Width: 64 / bin, Height: 48 / bin}}))
	}
	open(t, s, path)
	hasCorner(t, s, 0, 1, 8, 4)
	hasCorner(t, s, 1, 1, 8, 4)
	s.Close()
	if left, _ := os.ReadDir(host.RecoveryDir); len(left) != 1 {
		t.Error(left)
	}
}
