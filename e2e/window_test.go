package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
	"quasiview/internal/testkit"
)

var leftPane, rightPane = image.Rect(200, 220, 500, 420), image.Rect(830, 220, 1130, 420)

var dialogArea = image.Rect(330, 150, 950, 570)

func TestSwitchingModelOnGLChangesOnlyTheModelsPane(t *testing.T) {
	for _, context := range []string{"egl", "glfw"} {
		t.Run(context, func(t *testing.T) {
			d := newDesk(t)
			d.env = append(d.env, "QUASIVIEW_GL="+context)
			d.run(program, "phantom", "-o", "small.npy", "--size", "97x129")
			if devices := d.run(program, "devices"); !strings.Contains(devices, "through "+strings.ToUpper(context)) {
				t.Fatalf("no %s context:\n%s", context, devices)
			}
			v := d.open("small.npy", "small.npy", "--engine", "gl", "--model", "exact")
			left, right := d.colourful(leftPane), d.colourful(rightPane)
			d.xdo("key 2")
			d.settled("analytic's picture", left)
			testkit.Near(t, "the change of the exact pane", differs(right, d.screen(rightPane)), 0, 0.01)
			if context == "egl" {
				d.xdo("key ctrl+q")
			} else {
				testkit.Must(t, v.cmd.Process.Signal(syscall.SIGINT))
			}
			v.endsCleanly()
		})
	}
}

func TestCommandsPrintNothingButTheirResult(t *testing.T) {
	if output := newDesk(t).run(program, "version"); !strings.HasPrefix(output, "quasiview ") || strings.Count(output, "\n") != 1 {
		t.Errorf("version printed %q", output)
	}
}

func (v *viewer) drag(from, to image.Point) {
	v.xdo(fmt.Sprintf("mousemove %d %d sleep 0.3 mousedown 1 sleep 0.3 mousemove %d %d sleep 0.3 mousemove %d %d sleep 0.3 mouseup 1 sleep 0.3",
		from.X, from.Y, (from.X+to.X)/2, (from.Y+to.Y)/2, to.X, to.Y))
}

// dialogAfter does something that opens a dialog, and waits for that.
func (v *viewer) dialogAfter(action string) {
	v.Helper()
	before := v.screen(dialogArea)
	v.xdo(action)
	v.dialogSince(before)
}

func (v *viewer) dialogSince(before *image.RGBA) {
	v.Helper()
	testkit.Eventually(v, "a dialog", func() bool { return differs(before, v.screen(before.Rect)) > 0.05 })
	time.Sleep(500 * time.Millisecond)
}

// answer opens a dialog with keys, and types a name into it.
func (v *viewer) answer(keys, name string) {
	v.dialogAfter("key " + keys)
	v.enter(name)
}

func (v *viewer) enter(name string) {
	v.xdo("type --delay 30 " + name)
	v.xdo("key Return")
}

func (v *viewer) file(name string) (data []byte) {
	testkit.Eventually(v, name, func() bool {
		data, _ = os.ReadFile(filepath.Join(v.dir, name))
		return data != nil
	})
	time.Sleep(300 * time.Millisecond) // for the dialog to go
	return data
}

func TestAWholeVisit(t *testing.T) {
	d := newDesk(t)
	d.run(program, "phantom", "-o", "case.npy", "--size", "194x258", "--seed", "3")
	v := d.open("Synthetic phantom")
	d.colourful(leftPane)
	v.answer("ctrl+l", "case.npy")
	v.window("case.npy")
	picture := d.colourful(leftPane)
	d.xdo("mousemove 200 48 click 1 sleep 1.5 key Escape sleep 1.5") // A closed list must give the keys back.
	for _, step := range []string{"key 2", "key Down Down Down", "mousemove 350 320 click --repeat 3 4"} {
		d.xdo(step)
		picture = d.settled(step, picture)
	}
	d.xdo("key r")
	d.settled("the panel", picture)
	v.drag(image.Pt(150, 250), image.Pt(300, 350))

	v.dialogAfter("key ctrl+e")
	v.answer("Return", "view.svg")
	if figure := string(v.file("view.svg")); !strings.Contains(figure, ">analytic<") || !strings.Contains(figure, ">Linear retardance<") ||
		!strings.Contains(figure, ">Rectangle 1<") {
		t.Error("the figure lacks the model, the map or the region")
	}
	for _, export := range []struct{ model, engine, keys string }{{"exact", "reference", "Return"}, {"analytic", "auto", "Tab Tab space Return"}} {
		v.dialogAfter("key ctrl+shift+e")
		v.answer(export.keys, export.model)
		v.file(export.model + ".npz")
		wanted := "want-" + export.model + ".npz"
		d.run(program, "decompose", "case.npy", "-o", wanted, "--model", export.model, "--engine", export.engine)
		got, want := testkit.Archive(t, filepath.Join(d.dir, export.model+".npz")), testkit.Archive(t, filepath.Join(d.dir, wanted))
		if !slices.Equal(testkit.Values(t, got["azimuth"]), testkit.Values(t, want["azimuth"])) {
			t.Errorf("the window's maps of %s differ from decompose's", export.model)
		}
	}

	// Quitting asks about the region, and saves it.
	d.xdo("key ctrl+q sleep 1")
	v.answer("Return", "regions")
	v.endsCleanly()
	regions, _, err := region.Read(bytes.NewReader(v.file("regions.geojson")))
	if err != nil || len(regions) != 1 {
		t.Fatalf("%v, %v", regions, err)
	}
	// Unzoomed, the rectangle's 150 screen pixels would be over 80 of the capture's.
	size := r2.Sub(regions[0].Rings[0][2], regions[0].Rings[0][0])
	if testkit.Near(t, "the rectangle's proportion", size.X/size.Y, 1.5, 0.03); size.X > 50 {
		t.Errorf("the rectangle is %v", size)
	}
	if settings := string(v.file(".config/quasiview/settings.json")); !strings.Contains(settings, "analytic") || !strings.Contains(settings, "case.npy") {
		t.Errorf("settings: %s", settings)
	}
}

func TestFramesFromStandardInput(t *testing.T) {
	d := newDesk(t)
	d.run(program, "phantom", "-o", "frame.npy", "--size", "97x129")
	frame, _ := os.ReadFile(filepath.Join(d.dir, "frame.npy"))
	d.stdin = bytes.NewReader(bytes.Repeat(frame, 3))
	v := d.open("standard input", "-")
	d.colourful(leftPane)
	testkit.Eventually(t, "the alarm around the picture", func() bool { return d.screen(image.Rect(2, 300, 3, 301)).Pix[0] == 200 })
	d.xdo("key ctrl+q")
	v.endsCleanly()
}

func TestBenchCountsPaintedFrames(t *testing.T) {
	var rates []map[string]any
	testkit.Must(t, json.Unmarshal([]byte(newDesk(t).run(program, "bench", "--viewer", "--model", "exact", "--time", "2s", "--json")), &rates))
	if len(rates) != 1 || rates[0]["model"] != "exact" || rates[0]["shown_fps"] == nil || rates[0]["ready_made_fps"] == nil {
		t.Errorf("%v", rates)
	}
}

func TestADeadDisplayIsExplained(t *testing.T) {
	d := folder(t)
	d.env = []string{"DISPLAY=nonsense", "HOME=" + d.dir}
	if output, err := d.command(program).CombinedOutput(); err == nil || !strings.Contains(string(output), "check DISPLAY") || strings.Contains(string(output), "panic") {
		t.Errorf("%v: %s", err, output)
	}
}

func TestSoakOfTheRealWindow(t *testing.T) {
	d := newDesk(t)
	v, random := d.open("Synthetic phantom"), rand.New(rand.NewPCG(1, 1))
	d.xdo("key space")
	keys := strings.Fields("1 2 3 4 5 6 7 8 v v Down Down Up c a i f z plus plus minus")
	// resident is the mean of the memory in use, in kB, which the collector makes saw-toothed.
	resident := func(duration time.Duration) (kB int) {
		samples := 0
		for end := time.Now().Add(duration); time.Now().Before(end); samples++ {
			d.xdo(fmt.Sprintf("mousemove %d %d key %s sleep 0.15", 100+random.IntN(700), 150+random.IntN(400), keys[random.IntN(len(keys))]))
			var pages int
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", v.cmd.Process.Pid))
			_, _ = fmt.Sscan(string(status), new(int), &pages)
			kB += pages * os.Getpagesize() >> 10
		}
		return kB / samples
	}
	var fifths []int
	for range 5 {
		fifths = append(fifths, resident(testkit.SoakTime(t)/5))
	}
	t.Logf("resident kB in each fifth: %v", fifths)
	// Fyne keeps what it has drawn for a minute, so a short run is still filling up.
	if testkit.SoakTime(t) >= 5*time.Minute && fifths[4] > fifths[1]*115/100 {
		t.Error("the memory grew")
	}
	d.xdo("key ctrl+q")
	v.endsCleanly()
}

func TestShortcutsDoNotActThroughADialog(t *testing.T) {
	d := newDesk(t)
	d.run(program, "phantom", "-o", "a.npy", "--size", "97x129")
	d.run(program, "phantom", "-o", "b.npy", "--size", "97x129")
	v := d.open("a.npy", "a.npy")
	picture := d.colourful(leftPane)
	d.xdo("key r")
	d.settled("the panel", picture)
	v.drag(image.Pt(150, 250), image.Pt(300, 350))
	// Ctrl+L must not open a second dialog, so Return answers the first: it saves.
	d.xdo("key ctrl+q sleep 1 key ctrl+l sleep 1")
	v.answer("Return", "b.npy")
	v.endsCleanly()
	v.file("b.npy.geojson")
}
