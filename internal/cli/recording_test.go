package cli

import (
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound"
)

func TestEveryCommandTakesTheTimeAxis(t *testing.T) {
	t.Chdir(t.TempDir())
	s := ultrasound.NewPhantom(ultrasound.PhantomSpec{Depth: 12, Width: 15, Frames: 20, Clutter: 40})
	var first []float32
	for i := range s.Data {
		first = append(first, s.Sample(i%s.Pixels(), i/s.Pixels())...)
	}
	testkit.WriteArray(t, "last.npy", ndarray.Shape{12, 15, 20}, s.Data)
	testkit.WriteArray(t, "first.npy", ndarray.Shape{20, 12, 15}, first)
	for _, line := range []string{
		"clutter first.npy --cutoff 2 -o first.npz", "info first.npy", "compare first.npy --model exact", "bench first.npy --time 1ms",
		"train first.npy --matrix-size 4 --epochs 1 --steps 1 --pool 8 --batch 2 -o w.npz", "first.npy --png view.png",
	} {
		for _, flag := range []string{"", " --time-axis first"} {
			status, stdout, stderr := run(line + flag)
			if status != 0 || strings.Contains(stdout+stderr, "give --time-axis first") != (flag == "") {
				t.Errorf("%s%s: status %d, %s%s", line, flag, status, stdout, stderr)
			}
		}
	}
	succeeds(t, "clutter last.npy --cutoff 2 -o last.npz")
	if !slices.Equal(testkit.Values(t, testkit.Archive(t, "first.npz")["filtered"]), testkit.Values(t, testkit.Archive(t, "last.npz")["filtered"])) {
		t.Error("time first gives another result")
	}
}
