package session

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

const releasedResult = "../../cli/testdata/result-v1.npz"

func scanIn(t *testing.T, dir string, width int) string {
	testkit.Must(t, os.MkdirAll(dir, 0o700))
	return testkit.WriteFrames(t, filepath.Join(dir, "scan.npy"), phantom.Still(width, 48, 0))
}

func sheetOf(s *Session, mode render.Mode, q render.Quantity) (sheet *render.Sheet) {
	s.Choose(func(c *Choices) { c.View.Mode, c.View.Quantity = mode, q })
	s.withFront(func(n *snapshot) { sheet = s.sheet(n) })
	return sheet
}

func TestEachOfAPairIsReadInItsOwnWayAndNamed(t *testing.T) {
	s, dir := start(t, Host{}), t.TempDir()
	before, after := scanIn(t, filepath.Join(dir, "before"), 64), scanIn(t, filepath.Join(dir, "after"), 64)
	turned, _ := pipeline.Options{}.With("azimuth-offset", "30")
	_, err := pipeline.SaveConfig(filepath.Dir(after), turned)
	testkit.Must(t, err)
	open(t, s, before)
	draw(s, region.Rectangle, 10, 10, 30, 20)
	testkit.Must(t, s.OpenBeside(after, pipeline.Options{}))
	testkit.Must(t, s.Settle(t.Context()))

	azimuth := render.Of(lupchipman.Azimuth)
	s.withFront(func(n *snapshot) {
		b, a := n.findings.maps(n, render.View{Quantity: azimuth})
		p := slices.Index(a.Valid, true)
		testkit.Near(t, "the turn", math.Abs(a.Difference(float64(b.Values[p]), float64(a.Values[p]))), 30, 0.1)
		if c := n.columns(); c[0].capture != before || c[1].capture != after || c[1].model != exactTitle {
			t.Errorf("the columns are %v", c)
		}
	})
	a, b := "A: "+filepath.Join("before", "scan.npy"), "B: "+filepath.Join("after", "scan.npy")
	if panes := sheetOf(s, render.SideBySide, azimuth).Panes; panes[0].Title != a || panes[1].Title != b {
		t.Errorf("the panes are %q and %q", panes[0].Title, panes[1].Title)
	}
	if d := sheetOf(s, render.Difference, azimuth); d.Panes[0].Title != a+" − "+b || d.Legends[0].Label != "Azimuth, A − B" {
		t.Errorf("the difference is %q, on the scale %q", d.Panes[0].Title, d.Legends[0].Label)
	}

	err = s.OpenBeside(scanIn(t, filepath.Join(dir, "narrow"), 40), pipeline.Options{})
	if err == nil || !strings.Contains(err.Error(), "48x40") || s.Document().Paired() != after {
		t.Errorf("another size gives %v, and leaves %q beside it", err, s.Document().Paired())
	}
	if open(t, s, before); s.Document().Paired() != "" || len(s.Document().Regions().List) != 1 {
		t.Error("the way back lost the region, or kept the pair")
	}
}

func TestAReleasedResultOpensInEveryArrangement(t *testing.T) {
	s := start(t, Host{})
	open(t, s, releasedResult)
	for _, mode := range render.Modes() {
		for _, q := range render.Quantities() {
			sheet := sheetOf(s, mode, q)
			if mode != render.Grid && len(sheet.Panes) != 1 || !strings.Contains(sheet.Caption, "saved maps by ") {
				t.Fatalf("%v of %s has %d panes, and the caption %q", mode, q.Info().Key, len(sheet.Panes), sheet.Caption)
			}
		}
	}
	if note := sheetOf(s, render.Single, render.Uncertainty).Panes[0].Note; !strings.Contains(note, "not in the file") {
		t.Errorf("a missing map has the note %q", note)
	}
	if s.Compare(false) == nil {
		t.Error("models were scored without matrices")
	}
	testkit.Must(t, s.OpenBeside(releasedResult, pipeline.Options{}))
	testkit.Must(t, s.Settle(t.Context()))
	if panes := sheetOf(s, render.Mosaic, render.Fibres).Panes; len(panes) != 2 {
		t.Errorf("a pair of results has %d panes", len(panes))
	}
}

func TestSteppingKeepsTheViewOnlyIfAsked(t *testing.T) {
	for _, keep := range []bool{true, false} {
		s, zoom, limits := start(t, Host{}), render.Viewport{Zoom: 30, Center: r2.Vec{X: 20, Y: 30}}, render.Limits{Low: 11, High: 77}
		open(t, s, smallCapture(t, 1))
		s.Document().KeepView(keep)
		s.SetViewport(zoom)
		s.SetLimits(limits)
		open(t, s, scanIn(t, t.TempDir(), 64))
		if got, _ := s.Limits(); (got == limits) != keep || (s.Placements()[0].Zoom == zoom.Zoom) != keep {
			t.Errorf("with keep %v, the limits are %v and the zoom %v", keep, got, s.Placements()[0].Zoom)
		}
	}
}

func TestFoldersAreListed(t *testing.T) {
	s, dir := start(t, Host{}), t.TempDir()
	green, red := scanIn(t, filepath.Join(dir, "550nm"), 64), scanIn(t, filepath.Join(dir, "650nm"), 64)
	other := scanIn(t, filepath.Join(dir, "other"), 64)
	if got := Several(dir, s.Open(dir, pipeline.Options{})); !slices.Equal(got, []string{green, red, other}) {
		t.Errorf("the folder has %v", got)
	}
	if got := capture.Neighbours(red); !slices.Equal(got, []string{green, red}) {
		t.Errorf("beside one wavelength are %v", got)
	}
}

func TestTwoWavelengthsShareNoScaleInNanometres(t *testing.T) {
	s, dir := start(t, Host{}), t.TempDir()
	at := func(name string) string {
		return testkit.WriteFrames(t, filepath.Join(dir, name), phantom.Still(40, 30, 0))
	}
	open(t, s, at("550_a.npy"))
	for other, want := range map[string]float64{"550_b.npy": 550, "650_a.npy": 0} {
		testkit.Must(t, s.OpenBeside(at(other), pipeline.Options{}))
		testkit.Must(t, s.Settle(t.Context()))
		if got := sheetOf(s, render.SideBySide, render.Of(lupchipman.Retardance)).World.Wavelength; got != want {
			t.Errorf("beside %s, the scale is for %g nm", other, got)
		}
	}
}

func TestAWarningAboutBothOfAPairComesOnce(t *testing.T) {
	pair := study{[]*subject{{name: "A: a", warnings: []string{"both", "first"}}, {name: "B: b", warnings: []string{"second", "both"}}}}
	if got := pair.warnings(); got != "A and B: both. A: a: first. B: b: second. " {
		t.Error(got)
	}
}
