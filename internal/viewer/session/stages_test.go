package session

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/export"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

var turned = pipeline.Options{Prepare: prepare.Options{AzimuthOffset: 30}}

// azimuthOnShow is that of the first pixel, or NaN before there is one.
func azimuthOnShow(s *Session) float64 {
	azimuth := math.NaN()
	s.withFront(func(n *snapshot) { azimuth = float64(n.findings.(decompositions).exact.Plane(lupchipman.Azimuth)[0]) })
	return azimuth
}

func plateFile(t *testing.T) string {
	f := lupchipman.NewFrame(9, 7)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.LinearRetarder(20, 40))
	}
	return testkit.WriteFrames(t, filepath.Join(t.TempDir(), "plate.npy"), f)
}

func TestAChangeOfSettingKeepsThePlace(t *testing.T) {
	s, path := start(t, Host{}), smallCapture(t, 4)
	open(t, s, path)
	draw(s, region.Rectangle, 5, 5, 20, 20)
	s.Seek(2)
	testkit.Must(t, s.Document().Reread(turned))
	if p := s.Playback(); p.Position != 2 || p.Running || len(s.Regions().List) != 1 {
		t.Errorf("%+v with %d regions", p, len(s.Regions().List))
	}
	s.TogglePlay()
	if testkit.Must(t, s.Document().Reread(pipeline.Options{Prepare: prepare.Options{Bin: 2}})); !s.Playback().Running {
		t.Error("binning stopped the playback")
	}
	if testkit.Must(t, s.Open(path, pipeline.Options{})); s.Playback().Running || s.Playback().Position != 0 {
		t.Errorf("opened afresh, it begins with %+v", s.Playback())
	}
}

func TestMadeFramesPassThroughTheStagesOnce(t *testing.T) {
	s := start(t, Host{})
	testkit.Must(t, s.OpenRepeating(plateFile(t), turned))
	for number := range 2 {
		s.Seek(number)
		testkit.Must(t, s.Settle(t.Context()))
		testkit.Near(t, "the azimuth", azimuthOnShow(s), 50, 1e-3)
	}
	testkit.Must(t, s.OpenPhantom(pipeline.Options{}))
	testkit.Must(t, s.Document().Reread(pipeline.Options{Prepare: prepare.Options{Bin: 4}}))
	testkit.Must(t, s.Settle(t.Context()))
	s.withFront(func(n *snapshot) {
		if n.shot.Width != phantom.Default.Width/4 || n.size().X != n.shot.Width || n.shot.info.Bin != 4 {
			t.Errorf("the binned phantom is %d wide, and described as %+v", n.shot.Width, n.shot.info)
		}
	})
}

func TestAStreamGoesOnWithAnotherSetting(t *testing.T) {
	s := start(t, Host{})
	frame, err := os.ReadFile(plateFile(t))
	testkit.Must(t, err)
	r, w := io.Pipe()
	defer func() { testkit.Must(t, w.Close()) }()
	s.Stream(r, pipeline.Options{})
	for _, want := range []float64{20, 50} {
		_, err := w.Write(frame)
		testkit.Must(t, err)
		testkit.Eventually(t, "the azimuth", func() bool { return math.Abs(azimuthOnShow(s)-want) < 1e-3 })
		testkit.Must(t, s.Document().Reread(turned))
	}
}

func TestExportedMapsIncludeTheOneOnShow(t *testing.T) {
	s, path := start(t, Host{}), filepath.Join(t.TempDir(), "maps.npz")
	open(t, s, smallCapture(t, 1))
	s.Choose(func(c *Choices) { c.View.Quantity = render.Uncertainty })
	testkit.Must(t, s.ExportMaps(path, s.Choices().Model.String()))
	if meta, err := export.ReadMeta(path); !slices.Equal(meta.Maps, []string{"azimuth_uncertainty"}) || meta.Units["azimuth_uncertainty"] != "deg" {
		t.Errorf("maps %v in %v: %v", meta.Maps, meta.Units, err)
	}
}

func TestAnInvalidPixelSaysWhy(t *testing.T) {
	f := prepare.Frame{Frame: *lupchipman.NewFrame(5, 1)}
	for p, m := range []lupchipman.Matrix{
		lupchipman.Identity(), lupchipman.Depolarizer(1, math.Inf(1), 1), {}, lupchipman.Depolarizer(0.2, 0.2, -0.2), lupchipman.Depolarizer(1, 1, 0.1),
	} {
		f.Set(p, m)
	}
	f.Saturated = []bool{0: true, 4: false}
	for p, want := range []string{"saturated", "not finite", "no decomposition", "negative determinant", "not physical"} {
		if got := validity(&f, false, p); got != "invalid, "+want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
