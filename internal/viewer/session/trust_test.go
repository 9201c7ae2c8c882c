package session

import (
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

func TestTheStatusLineGivesComparesError(t *testing.T) {
	// Noise makes many pixels invalid, which compare counts all the same.
	f, random := phantom.Still(160, 90, 0), rand.New(rand.NewPCG(1, 2))
	for i := f.Pixels(); i < len(f.Data); i++ {
		f.Data[i] += f.Data[i%f.Pixels()] * float32(0.1*random.NormFloat64())
	}
	s := start(t, Host{})
	open(t, s, testkit.WriteFrames(t, filepath.Join(t.TempDir(), "noisy.npy"), f))
	testkit.Must(t, s.Compare(false))
	table := s.Comparison().Table
	row := table[slices.IndexFunc(table, func(row []string) bool { return row[0] == "lienn-rnn" })]
	want := fmt.Sprintf("Azimuth error: median %s°, 95th percentile %s°", row[slices.Index(table[0], "az. median °")], row[slices.Index(table[0], "az. p95 °")])
	testkit.Eventually(t, want, func() bool { return strings.HasPrefix(s.Report().Status(), want) })
	if share := s.Report().ValidShare; share > 0.9 {
		t.Errorf("%v of the pixels are valid, too many to tell the definitions apart", share)
	}
	s.Choose(func(c *Choices) { c.View.Quantity = render.Of(lupchipman.Depolarization) })
	testkit.Eventually(t, "the other map's error", func() bool { return strings.HasPrefix(s.Report().Status(), "Depolarisation error") })
}

func TestALargeErrorInOneBlockIsWarnedOf(t *testing.T) {
	for _, size := range []image.Point{{96, 72}, {132, 120}, {240, 120}} {
		s := start(t, Host{})
		s.Choose(func(c *Choices) { c.Model = quasisvd.Exact })
		open(t, s, testkit.WriteFrames(t, filepath.Join(t.TempDir(), "p.npy"), phantom.Still(size.X, size.Y, 0)))
		var n *snapshot
		s.withFront(func(front *snapshot) { n = front.clone() })
		n.job.Method.Model = quasisvd.LieNN
		both, v := n.findings.(decompositions), render.View{Quantity: render.Fibres}
		if a := both.assess(n, v, 1); a.Warning != "" {
			t.Errorf("a false alarm: %s", a.Warning)
		}
		for p := range n.shot.Pixels() {
			if p%size.X*12/size.X == 7 && p/size.X*12/size.Y == 5 {
				both.model.Plane(lupchipman.LinearRetardance)[p] += 7
			}
		}
		want := fmt.Sprintf("linear retardance of lienn is off by 7.00° around x %d, y %d", size.X*15/24, size.Y*11/24)
		if a := both.assess(n, v, 1); !strings.Contains(a.Warning, want) || a.P95 > 0.01 {
			t.Errorf("%v: %+v", size, a)
		}
	}
}

func TestTheTheatreHasChoicesOfItsOwn(t *testing.T) {
	s := start(t, Host{})
	open(t, s, smallCapture(t, 1))
	s.Choose(func(c *Choices) { c.Model, c.Refine, c.View.Quantity = quasisvd.LieNN, 1, render.Spread })
	s.ZoomAt(r2.Vec{X: 200, Y: 200}, 3)
	viewport := func() render.Viewport { return get(s, func() render.Viewport { return s.doc.viewport }) }
	workbench, zoomed := s.Choices(), viewport()
	shows := func(want render.Banner) {
		t.Helper()
		testkit.Eventually(t, fmt.Sprint(want), func() bool { return get(s, func() bool { return s.easel.banner == want }) })
	}
	s.Choose(func(c *Choices) { c.Theatre = true })
	if c := s.Choices(); c.Model != quasisvd.Exact || c.View.Quantity != render.Fibres || zoomed.Zoom == 0 || viewport().Zoom != 0 {
		t.Errorf("%+v, %v", c, viewport())
	}
	shows(render.Banner{Title: "small.npy", State: "STILL"})
	s.Choose(func(c *Choices) { c.Model = quasisvd.UNN })
	shows(render.Banner{Title: "small.npy", State: "STILL", Caution: "APPROXIMATION by unn, not the exact result"})
	if s.Choose(func(c *Choices) { c.Theatre = false }); s.Choices() != workbench || viewport() != zoomed {
		t.Errorf("%+v", s.Choices())
	}
	for named, want := range map[bool]quasisvd.Model{false: quasisvd.Exact, true: quasisvd.LieNNRNN} {
		s := New(Launch{ModelChosen: named, Choose: func(c *Choices) { c.Theatre = true }}, DefaultChoices(), Host{})
		if s.Close(); s.Choices().Model != want {
			t.Errorf("named %v: %v", named, s.Choices().Model)
		}
	}
}

func TestWarningsAboutAFeedGoWithTheirCause(t *testing.T) {
	s, good := start(t, Host{}), phantom.Still(64, 48, 0)
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	s.Stream(r, pipeline.Options{})
	send := func(before string, f *lupchipman.Frame) {
		data, err := os.ReadFile(testkit.WriteFrames(t, filepath.Join(t.TempDir(), "f.npy"), f))
		testkit.Must(t, err)
		_, err = w.Write(append([]byte(before), data...))
		testkit.Must(t, err)
	}
	isBlank := func() bool { return get(s, func() bool { return strings.HasPrefix(s.easel.banner.Text, "BLANK") }) }
	send("", good)
	send("", &lupchipman.Frame{Width: 64, Height: 48, Data: make([]float32, len(good.Data))})
	testkit.Eventually(t, "the banner", isBlank)
	send("", good)
	testkit.Eventually(t, "its end", func() bool { return !isBlank() && s.Notice() == "" })
	send("rubbish", good)
	testkit.Eventually(t, "the notice", func() bool { return strings.Contains(s.Notice(), "skipped 7 bytes") })
	time.Sleep(readingTime)
	testkit.Eventually(t, "its end", func() bool { return s.Notice() == "" })
}

func TestMessagesNameControls(t *testing.T) {
	for message, want := range map[string]string{
		"if noise is the cause, give --nearest-physical": "if noise is the cause, set “Nearest physical matrix” in the Capture tab",
		"if it is, give --time-axis first":               "if it is, set “Time axis: first” in the Capture tab",
		"--saturation sets the level":                    "“Saturation level” in the Capture tab sets the level",
		"use --engine cpu":                               "use Model › Engine › cpu",
		"a--bin.npy: give --air":                         "a--bin.npy: give --air",
	} {
		if got := NameControls(message); got != want {
			t.Errorf("%q", got)
		}
	}
}
