package cli

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/export"
	"quasiview/internal/format/matfile"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/tiff"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestOtherFormatsHoldTheSameResult(t *testing.T) {
	inFolder(t)
	for _, output := range []string{"out.npz", "out.tif", "out.mat", "MM.npz --format horao"} {
		succeeds(t, "decompose in.npy --factors -o "+output)
	}
	want := testkit.Archive(t, "out.npz")
	data, _ := os.ReadFile("out.mat")
	variables, err := matfile.Open(bytes.NewReader(data), int64(len(data)))
	testkit.Must(t, err)
	for _, v := range variables {
		if v.Name != "valid" && !slices.Equal(testkit.Values(t, v), testkit.Values(t, want[v.Name])) {
			t.Errorf("MATLAB's %s differs", v.Name)
		}
	}
	data, _ = os.ReadFile("out.tif")
	stack, err := tiff.Open(bytes.NewReader(data), int64(len(data)))
	testkit.Must(t, err)
	if len(variables) != 16 || !slices.Equal(stack.Shape, []int{42, 23, 31}) ||
		!slices.Equal(testkit.Values(t, stack)[4*23*31:][:23*31], testkit.Values(t, want["depolarization"])) {
		t.Errorf("%d variables; the stack has shape %v", len(variables), stack.Shape)
	}

	horao := testkit.Archive(t, "MM.npz")
	first := func(key string) (m lupchipman.Matrix) {
		for e, v := range testkit.Values(t, horao[key])[:16] {
			m[e%4][e/4] = float64(v)
		}
		return m
	}
	var original, again prepare.Frame
	for path, f := range map[string]*prepare.Frame{"in.npy": &original, "MM.npz": &again} {
		_, err := new(pipeline.Opener).ReadFile(f, path)
		testkit.Must(t, err)
	}
	product := first("Mdelta").Mul(first("MR")).Mul(first("MD")).Scale(original.At(0)[0][0])
	for e := range 16 {
		testkit.Near(t, "Mdelta·MR·MD", product[e/4][e%4], original.At(0)[e/4][e%4], 1e-7)
		testkit.Near(t, "nM read back", again.At(9)[e/4][e%4], original.At(9)[e/4][e%4], 1e-7)
	}
	if !slices.Equal(testkit.Values(t, horao["totP"]), testkit.Values(t, want["depolarization"])) {
		t.Error("totP is not the depolarisation")
	}
}

func TestInfoSaysHowACaptureIsRead(t *testing.T) {
	inFolder(t)
	if text := succeeds(t, "info in.npy --transpose --bin 2"); !strings.Contains(text, "column-major") || !strings.Contains(text, "11×15") {
		t.Error(text)
	}
	if info := decode[object](t, succeeds(t, "info in.npy --json")); info["valid_share"] != 1.0 || info["layout"] != "hw44" {
		t.Error(info)
	}
}

func TestBatchGoesOnResumesAndShards(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.MkdirAll("cohort/b", 0o700))
	for _, name := range []string{"=sum.npy", "b/s10.npy", "b/s2.npy"} {
		succeeds(t, "phantom --size 9x11 -o cohort/"+name)
	}
	succeeds(t, "decompose cohort/b/s2.npy -o cohort/b/s2.npz --format horao")
	testkit.Must(t, os.WriteFile("cohort/b/bad.npy", []byte("no"), 0o600))
	statuses := func(flags string, wantStatus int) (list string) {
		status, stdout, stderr := run("batch cohort -o cohort/out --json " + flags)
		if status != wantStatus || strings.Contains(stderr, "bad.npy") != (status == 1) {
			t.Fatalf("%s: status %d, %s", flags, status, stderr)
		}
		for _, outcome := range decode[[]object](t, stdout) {
			list += outcome["status"].(string)[:1]
		}
		return list
	}
	got := []string{statuses("--shard 1/2", 0), statuses("", 1)}
	succeeds(t, "phantom --size 9x12 -o cohort/b/s10.npy")
	got = append(got, statuses("", 1), statuses("--mirror", 1))
	if want := []string{"ddd", "kfkdk", "kfkkd", "dfddd"}; !slices.Equal(got, want) {
		t.Errorf("statuses %v, want %v", got, want)
	}
	data, _ := os.ReadFile("cohort/out/summary.csv")
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	testkit.Must(t, err)
	results, _ := filepath.Glob("cohort/out/b/*")
	if len(rows) != 6 || rows[1][0] != "'=sum.npy" || rows[1][slices.Index(rows[0], "azimuth_mean")] == "" || len(results) != 3 {
		t.Errorf("summary %v, results %v", rows, results)
	}
}

func TestVersion1ResultsStillOpen(t *testing.T) {
	meta, err := export.ReadMeta("testdata/result-v1.npz")
	if err != nil || meta.FormatVersion != 1 || meta.Model.String() != "lienn" || meta.Read.Width != 3 || meta.Summary["azimuth"].Count != 6 {
		t.Errorf("%+v, %v", meta, err)
	}
}

// Users' scripts read these files, so new ones must have all that old ones had.
func TestOutputsKeepTheArraysAndKeysOfVersion1(t *testing.T) {
	fixtures, _ := filepath.Abs("testdata")
	iq, _ := os.ReadFile("testdata/iq.npy")
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("iq.npy", iq, 0o600))
	testkit.Must(t, os.Mkdir("c", 0o700))
	succeeds(t, "phantom --size 2x3 -o c/result.npy --truth truth.npz")
	succeeds(t, "batch c -o o --model lienn")
	succeeds(t, "clutter iq.npy --cutoff 1 -o clutter.npz")
	for _, path := range []string{"truth.npz", "o/result.npz", "clutter.npz"} {
		fixture := filepath.Join(fixtures, strings.Replace(filepath.Base(path), ".", "-v1.", 1))
		now, meta := testkit.Archive(t, path), metaOf(t, path)
		for name, old := range testkit.Archive(t, fixture) {
			if now[name].Type.Kind != old.Type.Kind || !slices.Equal(now[name].Shape, old.Shape) {
				t.Errorf("%s: %s was %v %v", path, name, old.Type, old.Shape)
			}
		}
		for key := range metaOf(t, fixture) {
			if _, found := meta[key]; !found {
				t.Errorf("%s: meta has lost %s", path, key)
			}
		}
	}
}

func TestASpecimenMayBeNamedLikeACalibration(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Mkdir("cohort", 0o700))
	for _, name := range []string{"a", "b", "w"} {
		succeeds(t, "phantom --size 5x6 -o cohort/"+name+".npy")
	}
	testkit.WriteArray(t, "cohort/dark.npy", ndarray.Shape{5, 6, 16}, slices.Repeat([]float32{3}, 5*6*16))
	if printed := succeeds(t, "batch cohort -o results"); !strings.Contains(printed, "3 done") {
		t.Error(printed)
	}
}
