package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestWhatWasMeantForOneCaptureDoesNotReachTheNext(t *testing.T) {
	s, second := start(t, Host{}), testkit.WriteFrames(t, filepath.Join(t.TempDir(), "b.npy"), phantom.Still(64, 48, 0))
	open(t, s, smallCapture(t, 1))
	mirrored := pipeline.Options{Prepare: prepare.Options{Mirror: true}}
	draw(s, region.Rectangle, 5, 5, 20, 20)
	if testkit.Must(t, s.Document().Reread(mirrored)); len(s.Regions().List) != 1 {
		t.Fatal("reading it again lost the region")
	}
	first := s.Document()
	open(t, s, second)
	draw(s, region.Ellipse, 5, 5, 20, 20)
	mirrored.Prepare.Bin = 2
	first.DiscardRegions()
	err := first.Reread(mirrored)
	if o, _ := s.Document().Reading(); !errors.Is(err, context.Canceled) || o != (pipeline.Options{}) || len(s.Regions().List) != 1 {
		t.Errorf("%v; read as %+v, with %v", err, o, s.Regions().List)
	}
}

func TestAWatchedFrameOfAnotherFolderOrSizeIsAnotherCapture(t *testing.T) {
	s, dir := start(t, Host{RecoveryDir: t.TempDir()}), filepath.Join(t.TempDir(), "feed")
	send := func(name string, width int, brightness float32) {
		t.Helper()
		f, path := phantom.Still(width, 48, 0), filepath.Join(dir, name)
		for i := range f.Data {
			f.Data[i] *= brightness
		}
		testkit.Must(t, atomicfile.Prepare(path))
		testkit.WriteFrames(t, path, f)
		testkit.Eventually(t, name, func() bool {
			_, drawn := s.Limits()
			return s.Report().Capture.Path == path && drawn && len(s.Placements()) > 0
		})
	}
	s.Choose(func(c *Choices) { c.View.Quantity = render.Of(lupchipman.Intensity) })
	testkit.Must(t, os.Mkdir(dir, 0o700))
	testkit.Must(t, s.Watch(dir, pipeline.Options{}))
	send("1.npy", 64, 1)
	draw(s, region.Rectangle, 5, 5, 20, 20)
	dim, _ := s.Limits()
	for _, next := range []struct {
		name  string
		width int
	}{{"other/1.npy", 80}, {"same size/1.npy", 64}, {"2.npy", 80}} {
		send(next.name, next.width, 1000)
		if bright, _ := s.Limits(); len(s.Regions().List) != 0 || bright.High < 100*dim.High || !strings.Contains(s.Notice(), "regions on feed are kept") {
			t.Errorf("%s: limits %v, regions %v, notice %q", next.name, bright, s.Regions().List, s.Notice())
		}
		s.withFront(func(n *snapshot) {
			if want := filepath.Join("feed", filepath.Dir(next.name)) + ": "; !strings.HasPrefix(n.shot.caption(), want) {
				t.Errorf("the caption is %q", n.shot.caption())
			}
		})
		draw(s, region.Line, 5, 5, 20, 20)
		send(fmt.Sprint("back", len(next.name), ".npy"), 64, 1)
		if list := s.Regions().List; len(list) != 1 || list[0].Kind != region.Rectangle {
			t.Errorf("after %s, the first capture has %v", next.name, list)
		}
	}
}
