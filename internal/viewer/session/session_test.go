package session

import (
	"encoding/csv"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/engine"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func start(t *testing.T, host Host) *Session {
	s := New(Launch{}, DefaultChoices(), host)
	t.Cleanup(s.Close)
	s.SetScreen(Screen{Size: image.Pt(1000, 600), Scale: 1, Theme: render.Dark})
	return s
}

func open(t *testing.T, s *Session, path string) {
	t.Helper()
	testkit.Must(t, s.Open(path, pipeline.Options{}))
	testkit.Must(t, s.Settle(t.Context()))
	testkit.Eventually(t, "the picture", func() bool { return s.Report().Name == filepath.Base(path) && len(s.Placements()) > 0 })
}

func smallCapture(t *testing.T, frames int) string {
	var list []*lupchipman.Frame
	for i := range frames {
		list = append(list, phantom.Still(64, 48, 10*i))
	}
	return testkit.WriteFrames(t, filepath.Join(t.TempDir(), "small.npy"), list...)
}

// draw drags a tool between two points of the picture.
func draw(s *Session, tool Tool, x0, y0, x1, y1 float64) {
	s.Choose(func(c *Choices) { c.Tool = tool })
	p := s.Placements()[0]
	s.Drag(p.ToScreen(r2.Vec{X: x0, Y: y0}), p.ToScreen(r2.Vec{X: x1, Y: y1}))
	s.Release(r2.Vec{})
}

func TestRegionStatisticsMatchThePhantomsTruthAcrossTheSeam(t *testing.T) {
	specimen := phantom.New(phantom.Spec{Width: 258, Height: 194, Seed: 1, Noise: 0.001})
	var f lupchipman.Frame
	specimen.Frame(&f, 0)
	s, truth := start(t, Host{}), specimen.Truth(0)
	open(t, s, testkit.WriteFrames(t, filepath.Join(t.TempDir(), "p.npy"), &f))
	draw(s, region.Rectangle, 115, 107, 145, 115) // the arch, whose fibres turn through 0°
	var sum r2.Vec
	retardance, low, high := 0.0, 0, 0
	for y := 107; y < 115; y++ {
		for x := 115; x < 145; x++ {
			azimuth := float64(truth.Maps[lupchipman.Azimuth][y*258+x])
			sum = r2.Add(sum, r2.Vec{X: math.Cos(azimuth * math.Pi / 90), Y: math.Sin(azimuth * math.Pi / 90)})
			retardance += float64(truth.Maps[lupchipman.LinearRetardance][y*258+x]) / 240
			low, high = low+max(0, 1-int(azimuth/30)), high+int(azimuth/150)
		}
	}
	if low < 30 || high < 30 {
		t.Fatalf("the region does not straddle the seam: %d and %d", low, high)
	}
	path := filepath.Join(t.TempDir(), "s.csv")
	testkit.Must(t, s.ExportStatistics(path))
	data, _ := os.ReadFile(path)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	testkit.Must(t, err)
	checked := 0
	for _, row := range rows {
		mean, _ := strconv.ParseFloat(row[9], 64)
		deviation, _ := strconv.ParseFloat(row[10], 64)
		switch row[5] + row[7] {
		case "azimuth240":
			testkit.Near(t, row[4]+"'s azimuth error", lupchipman.Azimuth.Info().Difference(mean, math.Atan2(sum.Y, sum.X)*90/math.Pi), 0, 0.3)
			testkit.Near(t, row[4]+"'s deviation", deviation, math.Sqrt(-2*math.Log(r2.Norm(sum)/240))*90/math.Pi, 0.3)
			checked++
		case "linear_retardance240":
			testkit.Near(t, row[4]+"'s retardance", mean, retardance, 0.3)
			checked++
		}
	}
	if checked != 4 {
		t.Errorf("%d rows of the region's 240 pixels in\n%s", checked, data)
	}
}

func TestUndoAndRecovery(t *testing.T) {
	host, path := Host{RecoveryDir: t.TempDir()}, smallCapture(t, 1)
	s := start(t, host)
	open(t, s, path)
	draw(s, region.Ellipse, 5, 5, 20, 20)
	draw(s, region.Line, 30, 5, 30, 40)
	s.RenameRegion("c")
	s.RenameRegion("cut")
	draw(s, Pan, 30, 20, 35, 20)
	s.DeleteRegion()
	s.Undo()
	testkit.Near(t, "the moved line", s.Regions().List[1].Rings[0][0].X, 35, 1e-6)
	s.Undo()
	s.Undo()
	if s.Regions().List[1].Name != "Line 1" {
		t.Errorf("after undoing: %v", s.Regions().List[1])
	}
	s.Redo()

	// The first session is never closed, as in a crash.
	after := start(t, host)
	testkit.Eventually(t, "the recovery file", func() bool {
		list, _, _ := readRegions(s.recoveryFile(path))
		return len(list) == 2 && list[1].Name == "cut"
	})
	if waiting := after.Unrecovered(); len(waiting) != 1 || waiting[0] != path {
		t.Errorf("waiting: %v", waiting)
	}
	open(t, after, path)
	if state := after.Regions(); len(state.List) != 2 || !state.Unsaved {
		t.Fatalf("recovered %+v", state)
	}
	testkit.Fails(t, after.Document().SaveRegions(path), "is an input")
	testkit.Must(t, after.Document().SaveRegions(filepath.Join(t.TempDir(), "r.geojson")))
	after.Close()
	if left, _ := os.ReadDir(host.RecoveryDir); len(left) != 0 || after.Regions().Unsaved {
		t.Errorf("after saving, %v is left", left)
	}
}

func TestZoomKeepsThePointUnderThePointerInBothPanes(t *testing.T) {
	s := start(t, Host{})
	open(t, s, smallCapture(t, 1))
	point := r2.Vec{X: 40.5, Y: 20.5}
	screen := s.Placements()[1].ToScreen(point)
	s.ZoomAt(screen, 3)
	s.Choose(func(c *Choices) { c.Panel = true })
	s.Hover(screen)
	p := s.Placements()
	if testkit.Near(t, "the drift", r2.Norm(r2.Sub(p[1].ToPicture(screen), point)), 0, 1e-6); p[0].Viewport != p[1].Viewport {
		t.Errorf("the panes differ: %v", p)
	}
	testkit.Eventually(t, "the pixel's figures", func() bool { return s.Report().Pixel.Place == "x 40, y 20" && s.Report().Pixel.Verdict == "valid" })
}

func TestFailuresLeaveThePictureUp(t *testing.T) {
	s := start(t, Host{})
	open(t, s, smallCapture(t, 1))
	testkit.Fails(t, s.Open("session_test.go", pipeline.Options{}), "session_test.go")
	t.Setenv("QUASIVIEW_GL", "none")
	s.Choose(func(c *Choices) { c.Engine, c.Model = engine.GL, quasisvd.Analytic })
	testkit.Eventually(t, "the fall-back", func() bool { return s.Report().Method.Model == quasisvd.Analytic })
	if r := s.Report(); r.Name != "small.npy" || r.Where.Engine != engine.CPU || !strings.Contains(s.Notice(), "cpu engine") {
		t.Errorf("%+v, %q", r, s.Notice())
	}
}

func TestSlowWorkShowsProgressAndCanBeCancelled(t *testing.T) {
	s := start(t, Host{})
	testkit.Must(t, s.OpenPhantom(pipeline.Options{}))
	testkit.Must(t, s.Settle(t.Context()))
	s.Choose(func(c *Choices) { c.Model = quasisvd.Energy })
	testkit.Eventually(t, "progress", func() bool { return s.Progress().Share > 0 })
	s.Cancel()
	if testkit.Must(t, s.Settle(t.Context())); s.Choices().Model != quasisvd.LieNNRNN {
		t.Errorf("the model is %v", s.Choices().Model)
	}
}

func TestPlaybackUsesTheFastExactModelAndGonumOnPause(t *testing.T) {
	s := start(t, Host{})
	s.Choose(func(c *Choices) { c.Model = quasisvd.Analytic })
	testkit.Must(t, s.OpenPhantom(pipeline.Options{}))
	s.SetRate(500)
	s.TogglePlay()
	testkit.Eventually(t, "dropped frames", func() bool { return s.Playback().Dropped > 0 && s.Report().Number > 0 && !s.Report().Gonum })
	for range 50 {
		s.withFront(func(n *snapshot) {
			for _, d := range []*render.Decomposition{n.findings.(decompositions).model, n.findings.(decompositions).exact} {
				if !slices.Equal(d.Plane(lupchipman.Intensity), n.shot.Plane(0, 0)) {
					t.Error("a pane shows another frame")
				}
			}
		})
		time.Sleep(2 * time.Millisecond)
	}
	s.Seek(7)
	s.Step(-2)
	testkit.Eventually(t, "gonum on frame 5", func() bool { return s.Report().Number == 5 && s.Report().Gonum })
}

func TestALiveFeedThatIsNotLiveSaysSo(t *testing.T) {
	s := start(t, Host{})
	frame, _ := os.ReadFile(smallCapture(t, 1))
	r, w := io.Pipe()
	s.Stream(r, pipeline.Options{})
	send := func() {
		count := s.Playback().Frames
		_, err := w.Write(frame)
		testkit.Must(t, err)
		testkit.Eventually(t, "the frame", func() bool { return s.Playback().Frames > count })
	}
	banner := func(want string, number int) {
		t.Helper()
		testkit.Eventually(t, want, func() (found bool) {
			s.locked(func() { found = strings.HasPrefix(s.easel.banner.Text, want) && s.report.Number == number })
			return found
		})
	}
	send()
	banner("NOT LIVE: this frame is", 0)
	s.TogglePlay()
	send()
	send()
	banner("FROZEN: this frame is", 0)
	s.TogglePlay()
	testkit.Must(t, w.Close())
	banner("THE FEED HAS ENDED", 2)
}

func TestVersion1SettingsStillOpen(t *testing.T) {
	settings, err := LoadSettings("testdata/settings-v1.json")
	testkit.Must(t, err)
	want := Choices{Model: quasisvd.E2E, Engine: engine.CPU, Panel: true, View: render.DefaultView}
	want.View.Quantity, want.View.Mode, want.View.Palette = render.Spread, render.Swipe, render.ColorBlind
	path := filepath.Join(t.TempDir(), "new", "settings.json")
	testkit.Must(t, settings.Save(path, settings.Choices()))
	if again, _ := LoadSettings(path); again.Choices() != want || again.Appearance != LightColors || again.Width != 1000 || again.Recent[0] != "/data/a.npy" {
		t.Errorf("%+v", again)
	}
	testkit.Must(t, os.WriteFile(path, []byte(`{"format_version":2}`), 0o600))
	_, err = LoadSettings(path)
	testkit.Fails(t, err, "newer")
}

func pick[T any](random *rand.Rand, values []T) T { return values[random.IntN(len(values))] }

func TestSoakLeavesMemoryAndGoroutinesFlat(t *testing.T) {
	s, random, path := start(t, Host{RecoveryDir: t.TempDir()}), rand.New(rand.NewPCG(1, 1)), smallCapture(t, 5)
	stack := stackFile(t)
	s.SetChart(render.Chart{Size: image.Pt(300, 170)})
	point := func() r2.Vec { return r2.Vec{X: 1000 * random.Float64(), Y: 600 * random.Float64()} }
	actions := []func(){
		func() {
			s.Choose(func(c *Choices) { c.Model, c.Refine = pick(random, quasisvd.Models()), random.IntN(2) })
		},
		func() { s.Choose(func(c *Choices) { c.Engine = pick(random, engine.Kinds()) }) },
		func() {
			s.Choose(func(c *Choices) {
				c.View.Mode, c.View.Quantity = pick(random, render.Modes()), pick(random, render.Quantities())
			})
		},
		func() { s.Choose(func(c *Choices) { c.Panel, c.Theatre = random.IntN(2) == 0, random.IntN(4) == 0 }) },
		func() {
			s.Choose(func(c *Choices) { c.Tool = pick(random, []Tool{Pan, region.Ellipse, region.Polygon, region.Line}) })
		},
		func() { s.ZoomAt(point(), math.Exp(random.NormFloat64())) },
		func() { s.Drag(point(), point()) }, func() { s.Release(point()) }, func() { s.Click(point()) },
		func() { s.Seek(random.IntN(5)) }, s.Undo, s.DeleteRegion, s.ResetLimits, s.Cancel,
		func() {
			testkit.Must(t, s.Open(pick(random, []string{path, path, stack}), pipeline.Options{Prepare: prepare.Options{Bin: random.IntN(3)}}))
		},
	}
	usage := func(duration time.Duration) (heap uint64, goroutines int) {
		for end := time.Now().Add(duration); time.Now().Before(end); time.Sleep(15 * time.Millisecond) {
			if pick(random, actions)(); !s.Playback().Running {
				s.TogglePlay()
			}
			if s.TakePicture(); strings.Contains(s.Notice(), "Internal") {
				t.Fatal(s.Notice())
			}
		}
		testkit.Must(t, s.Open(path, pipeline.Options{}))
		s.Choose(func(c *Choices) { c.Model, c.Engine = quasisvd.Exact, engine.GL })
		testkit.Must(t, s.Settle(t.Context()))
		time.Sleep(2 * reportInterval)
		runtime.GC()
		var m runtime.MemStats
		runtime.ReadMemStats(&m)
		return m.HeapAlloc, runtime.NumGoroutine()
	}
	open(t, s, path)
	heap, goroutines := usage(testkit.SoakTime(t) / 5)
	laterHeap, laterGoroutines := usage(testkit.SoakTime(t) * 4 / 5)
	t.Logf("heap %d → %d kB, goroutines %d → %d", heap>>10, laterHeap>>10, goroutines, laterGoroutines)
	if laterHeap > heap+8<<20 || laterGoroutines > goroutines+1 {
		t.Error("they grew")
	}
}

func TestChangingToolInMidDragDrawsNothing(t *testing.T) {
	s := start(t, Host{})
	open(t, s, smallCapture(t, 1))
	s.Choose(func(c *Choices) { c.Tool = region.Ellipse })
	p := s.Placements()[0]
	s.Drag(p.ToScreen(r2.Vec{X: 5, Y: 5}), p.ToScreen(r2.Vec{X: 20, Y: 20}))
	s.Choose(func(c *Choices) { c.Tool = Pan })
	s.Drag(p.ToScreen(r2.Vec{X: 20, Y: 20}), p.ToScreen(r2.Vec{X: 30, Y: 30}))
	if s.Release(p.ToScreen(r2.Vec{X: 30, Y: 30})); len(s.Regions().List) != 0 {
		t.Error(s.Regions().List)
	}
}

func stackFile(t *testing.T) string {
	u := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 30, Width: 40, Frames: 50, Seed: 1, Clutter: 40})
	return testkit.WriteArray(t, filepath.Join(t.TempDir(), "stack.npy"), ndarray.Shape{30, 40, 50}, u.Data)
}

func TestUltrasoundFollowsTheCutoffAndTheModel(t *testing.T) {
	s := start(t, Host{})
	open(t, s, stackFile(t))
	if r := s.Report(); r.Method.Model != quasisvd.Exact || r.Cutoff < 1 || len(s.Placements()) != 3 || r.Accuracy.Warning != "" || !strings.Contains(r.Status(), "SSIM 1.000") {
		t.Fatalf("%+v", r)
	}
	s.Drag(r2.Vec{X: 200, Y: 500}, r2.Vec{X: 48 + 940*19.5/49, Y: 10})
	s.Release(r2.Vec{X: 48 + 940*19.5/49, Y: 10})
	testkit.Eventually(t, "the dragged cutoff", func() bool { return s.Report().Cutoff == 20 })

	s.Choose(func(c *Choices) { c.Model = quasisvd.LieNN })
	s.Seek(49)
	testkit.Must(t, s.Settle(t.Context()))
	testkit.Eventually(t, "a warning", func() bool { return strings.Contains(s.Report().Accuracy.Warning, "of lienn is unlike") })
	path := filepath.Join(t.TempDir(), "out.npz")
	testkit.Must(t, s.ExportMaps(path, s.Choices().Model.String()))
	if meta, _ := npy.Text(testkit.Archive(t, path)["meta"]); !strings.Contains(meta, `"block":32,"cutoffs":[20],"frame":18`) {
		t.Error(meta)
	}
	testkit.Must(t, s.Compare(false))
	s.Choose(func(c *Choices) { c.Model = quasisvd.E2E })
	testkit.Eventually(t, "a model that can filter", func() bool { return s.Choices().Model == quasisvd.Exact })
	if !strings.Contains(s.Notice(), "no singular vectors") {
		t.Error(s.Notice())
	}
}

func TestUltrasoundLeavesTheModelOfMuellerImagesAlone(t *testing.T) {
	s, path := start(t, Host{}), filepath.Join(t.TempDir(), "settings.json")
	s.Choose(func(c *Choices) { c.Model = quasisvd.E2E })
	open(t, s, stackFile(t))
	testkit.Must(t, Settings{}.Save(path, s.Choices()))
	stored, err := LoadSettings(path)
	testkit.Must(t, err)
	if open(t, s, smallCapture(t, 1)); stored.Choices().Model != quasisvd.E2E || s.Choices().Model != quasisvd.E2E {
		t.Errorf("%s is stored, and %v shown", stored.Model, s.Choices().Model)
	}
}
