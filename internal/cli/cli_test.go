package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"image/png"
	"os"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func run(line string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = (&Program{Stdout: &out, Stderr: &errs}).Run(strings.Fields(line))
	return status, out.String(), errs.String()
}

func succeeds(t *testing.T, line string) string {
	t.Helper()
	status, stdout, stderr := run(line)
	if status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, stderr)
	}
	return stdout
}

type object = map[string]any

func decode[T any](t *testing.T, text string) (v T) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(text), &v))
	return v
}

func metaOf(t *testing.T, path string) object {
	text, err := npy.Text(testkit.Archive(t, path)["meta"])
	testkit.Must(t, err)
	return decode[object](t, text)
}

// inFolder moves to an empty folder and puts a small phantom, in.npy, in it.
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom -o in.npy --size 23x31")
}

func isPicture(t *testing.T, path string) {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Must(t, err)
	_, err = png.Decode(bytes.NewReader(data))
	testkit.Must(t, err)
}

func TestDecomposeGivesThePhantomsTruthUnderTheAgreedKeys(t *testing.T) {
	inFolder(t)
	succeeds(t, "phantom -o in.npy --size 23x31 --noise 0 --truth truth.npz")
	succeeds(t, "decompose in.npy -o out.npz --factors --png pictures")
	out := testkit.Archive(t, "out.npz")
	shapes := map[string]ndarray.Shape{"retarder": {23, 31, 3, 3}, "X": {23, 31, 3, 3}, "D": {23, 31, 3}, "Y": {23, 31, 3, 3}, "meta": nil}
	for key := range strings.FieldsSeq(`azimuth linear_retardance circular_retardance retardance depolarization diattenuation
		linear_diattenuation circular_diattenuation diattenuation_axis polarizance intensity`) {
		shapes[key] = ndarray.Shape{23, 31}
		isPicture(t, "pictures/"+key+".png")
	}
	for key, shape := range shapes {
		if a, found := out[key]; !found || !slices.Equal(a.Shape, shape) {
			t.Errorf("%s has shape %v, want %v", key, a.Shape, shape)
		}
	}
	azimuth, retarder := testkit.Values(t, out["azimuth"]), testkit.Values(t, out["retarder"])
	for p, want := range testkit.Values(t, testkit.Archive(t, "truth.npz")["azimuth"]) {
		testkit.Near(t, "azimuth error", lupchipman.Azimuth.Info().Difference(float64(azimuth[p]), float64(want)), 0, 0.01)
		if want > 5 && want < 85 && retarder[9*p+2] <= 0 {
			t.Fatal("the retarder is transposed")
		}
	}
	if m := metaOf(t, "out.npz"); m["format_version"] != 1.0 || m["model"] != "exact" || m["source"] != "in.npy" || out["valid"].Type.Kind != ndarray.Bool {
		t.Errorf("meta %v", m)
	}
}

func TestASequenceGivesEachFramesResult(t *testing.T) {
	inFolder(t)
	succeeds(t, "phantom -o in.npy --size 9x11 --frames 3")
	succeeds(t, "decompose in.npy -o all.npz --model e2e --factors")
	succeeds(t, "decompose in.npy -o last.npz --model e2e --factors --frame 2")
	all, last := testkit.Archive(t, "all.npz"), testkit.Archive(t, "last.npz")
	if _, hasX := all["X"]; hasX || !slices.Equal(all["retarder"].Shape, []int{3, 9, 11, 3, 3}) ||
		!slices.Equal(testkit.Values(t, all["retarder"])[2*9*99:], testkit.Values(t, last["retarder"])) {
		t.Errorf("the sequence's retarder, of shape %v, differs", all["retarder"].Shape)
	}
}

func TestBadInputGetsOneMessageAndLeavesNothing(t *testing.T) {
	inFolder(t)
	good, _ := os.ReadFile("in.npy")
	testkit.Must(t, os.WriteFile("short.npy", good[:len(good)/2], 0o600))
	testkit.WriteArray(t, "small.npy", ndarray.Shape{5, 6, 3, 3}, make([]float32, 270))
	succeeds(t, "decompose in.npy -o maps.npz")
	before, _ := os.ReadDir(".")
	for line, want := range map[string]string{
		"decompose none.npy -o out.npz":                           "none.npy: no such file",
		"decompose short.npy -o out.npz":                          "truncated",
		"decompose small.npy -o out.npz":                          "(5, 6, 3, 3)",
		"decompose in.npy -o in.npy":                              "is an input",
		"decompose in.npy -o no/out.npz":                          "does not exist",
		"decompose in.npy -o out.npz --frame 1":                   "no frame 1",
		"decompose in.npy -o out.npz --weights in.npy":            "in.npy: ",
		"decompose in.npy -o out.npz --model energy --engine cpu": "reference engine only",
		"compare in.npy short.npy --model exact --png out.png":    "short.npy",
		"compare in.npy --csv table.csv":                          "table.csv: no such file",
		"info maps.npz":                                           "finished maps",
		"clutter in.npy -o out.npz --cutoff 2":                    "holds float32",
		"in.npy":                                                  "no viewer",
	} {
		if status, stdout, stderr := run(line); status != 1 || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %q", line, status, stderr)
		}
	}
	after, _ := os.ReadDir(".")
	if now, _ := os.ReadFile("in.npy"); len(after) != len(before) || !bytes.Equal(now, good) {
		t.Errorf("the folder now holds %v", after)
	}
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	inFolder(t)
	for _, line := range []string{
		"decompose", "decompose in.npy", "decompose in.npy -o o.npz --model svd", "decompose in.npy -o o.npz --refine 1",
		"decompose in.npy -o o.npz --tolerance -1", "decompse in.npy", "--nothing", "train -o w.npz --model exact",
		"train -o w.npz --epochs 0", "phantom --size 0x3", "compare in.npy --json --csv", "compare in.npy --turns 0", "version now",
	} {
		if status, _, stderr := run(line); status != 2 || !strings.Contains(stderr, "--help") {
			t.Errorf("%s: status %d, %q", line, status, stderr)
		}
	}
}

func TestSlipsAreNamedAndWriteNothing(t *testing.T) {
	inFolder(t)
	for line, want := range map[string]string{
		"decompose in.npy -o out.png": ".npz or .tif", "decompose in.npy -o out.npz --png a.png": "a folder", "decompose in.npy": "needs -o FILE",
		"clutter in.npy -o out.MAT --cutoff 2": "in .npz", "clutter in.npy -o out.npz": "needs --cutoff K", "phantom -o p.npz": "in .npy",
		"phantom -o p.npy --truth t.mat": "in .npz", "train -o w.npy": "in .npz", "in.npy --png v.jpg": ".png or .svg",
		"compare in.npy --png v.tif": ".png or .svg or .pdf", "compare in.npy --truth in.npy": "for ultrasound",
		"decompos in.npy -o out.npz": "mean decompose?", "help decompos": "mean decompose?", "completion bsh": "bsh",
	} {
		if status, _, stderr := run(line); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %q", line, status, stderr)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("the folder now holds %v", left)
	}
	if succeeds(t, "--version") != succeeds(t, "version") || !strings.Contains(succeeds(t, "help decompose"), "--factors") {
		t.Error("--version or help is amiss")
	}
}

func TestCompareMarksWhatDoesNotApply(t *testing.T) {
	inFolder(t)
	rows := map[any]object{}
	for _, row := range decode[[]object](t, succeeds(t, "compare in.npy --json --png errors.png")) {
		rows[row["model"]] = row
	}
	isPicture(t, "errors.png")
	testkit.Near(t, "exact's SSIM", rows["exact"]["ssim"].(float64), 1, 1e-5)
	if len(rows) != 13 || rows["e2e"]["d_rel"] != nil || rows["svlearn"]["ssim"] != nil || rows["svlearn"]["d_rel"] == nil ||
		rows["lienn"]["ssim_std"] != nil || rows["hybrid"]["engine"] != "reference" {
		t.Errorf("rows %v", rows)
	}
	succeeds(t, "phantom -o two.npy --size 23x31 --frames 2")
	table, err := csv.NewReader(strings.NewReader(succeeds(t, "compare in.npy two.npy --model e2e --csv"))).ReadAll()
	testkit.Must(t, err)
	cell := func(key string) string { return table[1][slices.Index(table[0], key)] }
	if text := succeeds(t, "compare two.npy --model e2e,lienn --refine 1"); cell("frames") != "3" || cell("x_ort") != "" || cell("ssim_std") == "" ||
		!strings.Contains(text, "–") || !strings.Contains(text, "±") || !strings.Contains(text, "lienn + 1 Jacobi sweep") {
		t.Errorf("%v\n%s", table, text)
	}
}

func TestShippedModelsReachTheirScoresInTheWorstDirection(t *testing.T) {
	least := map[any]float64{"unn": 0.82, "lienn": 0.85, "unn-rnn": 0.94, "lienn-rnn": 0.96, "lienn-pair": 0.998}
	line := "compare --turns 12 --json --model unn,lienn,unn-rnn,lienn-rnn,lienn-pair " + testkit.Measured(t, "horao_scan.npy")
	for _, row := range decode[[]object](t, succeeds(t, line)) {
		if row["ssim_worst"].(float64) >= least[row["model"]] {
			delete(least, row["model"])
		}
	}
	if len(least) > 0 {
		t.Errorf("these fall short: %v", least)
	}
}

func TestTrainedWeightsRunOnEveryEngine(t *testing.T) {
	inFolder(t)
	succeeds(t, "phantom -o other.npy --size 23x31 --seed 2")
	made := decode[object](t, succeeds(t, "train in.npy other.npy --model lienn --fine-tune --epochs 2 --steps 30 --batch 100 -o w.npz --json"))
	isPicture(t, "w.loss.png")
	succeeds(t, "decompose in.npy -o shipped.npz --model lienn")
	var first []float32
	for _, engine := range []string{"reference", "cpu", "gl"} {
		succeeds(t, "decompose in.npy -o out.npz --weights w.npz --engine "+engine)
		m, got := metaOf(t, "out.npz"), testkit.Values(t, testkit.Archive(t, "out.npz")["retardance"])
		if m["weights_digest"] != made["weights_digest"] || m["weights_digest"] == metaOf(t, "shipped.npz")["weights_digest"] || m["engine"] != engine {
			t.Errorf("meta %v", m)
		}
		if first == nil {
			first = got
		}
		testkit.Near(t, engine+"'s retardance", float64(got[350]), float64(first[350]), 1e-3)
	}
	if status, _, stderr := run("decompose in.npy -o out.npz --weights w.npz --model unn"); status != 1 || !strings.Contains(stderr, "for lienn, not unn") {
		t.Errorf("status %d, %q", status, stderr)
	}
}

func TestReportsAreJSON(t *testing.T) {
	inFolder(t)
	timings := decode[[]object](t, succeeds(t, "bench in.npy --model exact --time 1ms --json"))
	if len(timings) != 2 || timings[1]["engine"] != "gl" || timings[0]["model"] != "exact" || timings[0]["median_ms"] == nil || timings[0]["copy_ms"] == nil {
		t.Errorf("bench: %v", timings)
	}
	if devices := decode[[]object](t, succeeds(t, "devices --json")); len(devices) != 3 || devices[1]["gl"] == nil {
		t.Errorf("devices: %v", devices)
	}
	if build := decode[object](t, succeeds(t, "version --json")); build["version"] == "" {
		t.Errorf("version: %v", build)
	}
}

func TestTheViewersPictureNeedsNoWindow(t *testing.T) {
	inFolder(t)
	if printed := succeeds(t, "in.npy --png view.png"); printed != "view.png\n" {
		t.Errorf("printed %q", printed)
	}
	isPicture(t, "view.png")
}

func TestCheckingNeedsGL(t *testing.T) {
	t.Setenv("QUASIVIEW_GL", "glfw")
	t.Setenv("DISPLAY", "")
	if status, stdout, stderr := run("devices --check"); status != 1 || !strings.Contains(stdout, "quasiview 0.") || !strings.Contains(stderr, "cannot start") {
		t.Errorf("status %d:\n%s%s", status, stdout, stderr)
	}
}
