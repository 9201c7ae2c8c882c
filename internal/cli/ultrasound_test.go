package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

func TestLongRecordingsGoBlockByBlock(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --ultrasound -o in.npy --size 12x15 --frames 50")
	succeeds(t, "clutter in.npy -o out.npz --cutoff 3 --block 20 --png doppler.png")
	isPicture(t, "doppler.png")
	out := testkit.Archive(t, "out.npz")
	data, _ := os.ReadFile("in.npy")
	input := make([]float32, 12*15*50)
	copy(ndarray.Bytes(input), data[len(data)-4*len(input):])
	var last []float32
	for pixel := range slices.Chunk(input, 50) {
		last = append(last, pixel[30:]...)
	}
	testkit.WriteArray(t, "last.npy", ndarray.Shape{12, 15, 20}, last)
	succeeds(t, "clutter last.npy -o last.npz --cutoff 3")
	filtered, alone, power := testkit.Values(t, out["filtered"]), testkit.Values(t, testkit.Archive(t, "last.npz")["filtered"]), testkit.Values(t, out["power_doppler"])
	for p := range 12 * 15 {
		sum := 0.0
		for frame, v := range filtered[50*p:][:50] {
			if sum += float64(v * v); frame >= 40 {
				testkit.Near(t, "the last block", float64(v), float64(alone[20*p+frame-30]), 1e-4)
			}
		}
		testkit.Near(t, "power", float64(power[p]), sum/50, 1e-4*sum)
	}
	if !slices.Equal(out["singular_values"].Shape, []int{3, 20}) || fmt.Sprint(metaOf(t, "out.npz")["cutoffs"]) != "[3 3 3]" {
		t.Errorf("singular values %v, meta %v", out["singular_values"].Shape, metaOf(t, "out.npz"))
	}
}

// The fixtures are one complex stack, as NumPy and SciPy save it.
func TestComplexStacksInEveryForm(t *testing.T) {
	var first []float32
	for _, name := range []string{"iq.npy", "iq_fortran.npz", "iq.mat"} {
		output := filepath.Join(t.TempDir(), "out.npz")
		succeeds(t, "clutter testdata/"+name+" --cutoff 1 --block 4 -o "+output)
		out := testkit.Archive(t, output)
		if first == nil {
			first = testkit.Values(t, out["power_doppler"])
		}
		if out["filtered"].Type.String() != "complex64" || !slices.Equal(out["filtered"].Shape, []int{3, 5, 6}) ||
			!slices.Equal(first, testkit.Values(t, out["power_doppler"])) {
			t.Errorf("%s: %v %v, or other values", name, out["filtered"].Type, out["filtered"].Shape)
		}
	}
}

func TestClutterRefusals(t *testing.T) {
	inFolder(t)
	succeeds(t, "phantom --iq -o iq.npy --size 5x6 --frames 40")
	values := make([]float32, 2*3*8)
	values[(1*3+2)*8+6] = float32(math.NaN())
	testkit.WriteArray(t, "nan.npy", ndarray.Shape{2, 3, 8}, values)
	for line, want := range map[string]string{
		"iq.npy --cutoff 40": "1 to 39", "iq.npy --cutoff 0": "1 to 39", "iq.npy --cutoff 2 --model lienn": "real-valued",
		"in.npy --cutoff 2": "(depth, width, frames)", "nan.npy --cutoff 2 --block 4": "nan.npy: the sample at (1, 2, 6)",
		"nan.npy --cutoff 2 --model e2e": "no singular vectors", "nan.npy --cutoff 2 --model lienn": "blocks of 32",
	} {
		status, _, stderr := run("clutter -o out.npz " + line)
		if _, err := os.Stat("out.npz"); status != 1 || !strings.Contains(stderr, want) || err == nil {
			t.Errorf("%s: status %d, %q", line, status, stderr)
		}
	}
}

func TestUltrasoundWeightsAndTable(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --ultrasound -o in.npy --size 40x50 --frames 36 --truth truth.npz")
	if status, _, stderr := run("train in.npy --matrix-size 12 --epochs 1 --steps 5 -o w.npz"); status != 0 || !strings.Contains(stderr, "GB of memory") {
		t.Fatalf("status %d: %s", status, stderr)
	}
	succeeds(t, "train --matrix-size 5 --model e2e-rnn --epochs 1 --steps 5 -o five.npz")
	succeeds(t, "clutter in.npy -o out.npz --cutoff auto --weights w.npz")
	rows := decode[[]object](t, succeeds(t, "compare in.npy --block 32 --truth truth.npz --json --png table.png"))
	isPicture(t, "table.png")
	exact, none := rows[0], rows[len(rows)-1]
	if metaOf(t, "out.npz")["block"] != 12.0 || len(rows) != 9 || exact["ssim"] != 1.0 || none["model"] != "none" || none["x_ort"] != nil ||
		exact["contrast_db"].(float64) < none["contrast_db"].(float64)+6 {
		t.Errorf("%v", rows)
	}
}

func TestBenchPlotsScaling(t *testing.T) {
	t.Chdir(t.TempDir())
	study := decode[map[string][]object](t, succeeds(t, "bench --scaling plots --largest 6 --time 1ms --json"))
	isPicture(t, "plots/scaling.png")
	isPicture(t, "plots/error-growth.png")
	if len(study["sizes"]) != 8 || study["sizes"][7]["size"] != 6.0 || len(study["batches"]) != 36 {
		t.Errorf("%v", study)
	}
}

func TestRefiningReachesTheUltrasoundFilters(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --ultrasound -o in.npy --size 20x30 --frames 32")
	// Enough sweeps turn any orthogonal X into the singular vectors.
	refined := decode[[]object](t, succeeds(t, "compare in.npy --model lienn --refine 12 --json"))[0]
	testkit.Near(t, "SSIM", refined["ssim"].(float64), 1, 1e-3)
	if timed := decode[[]object](t, succeeds(t, "bench in.npy --model lienn --refine 2 --time 1ms --json"))[0]; timed["refine"] != 2.0 {
		t.Errorf("bench: %v", timed)
	}
}
