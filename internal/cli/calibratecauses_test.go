package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/testkit"
)

func TestCalibrateNamesWhatTheFitCannotSee(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --raw -o lab --size 20x30 --noise 0.0002")
	const line = "calibrate --air %s --polarizer 0=lab/550_%s.npy --polarizer 90=lab/550_%s.npy --retarder 30=lab/550_L30.npy -o cal.npz --json"
	if got := succeeds(t, fmt.Sprintf(line, "lab/550_B0.npy", "P0", "P90")); decode[object](t, got)["verdict"] != "good" {
		t.Error(got)
	}
	if got := succeeds(t, fmt.Sprintf(line, "lab/550_B0.npy", "P90", "P0")); decode[object](t, got)["verdict"] != "doubtful" || !strings.Contains(got, "swapped") {
		t.Error(got)
	}

	var files format.Files
	defer files.Close()
	file, err := files.Open("lab/550_B0.npy")
	testkit.Must(t, err)
	stored, err := file.Array()
	testkit.Must(t, err)
	air := testkit.Values(t, stored)
	level := float32(int(0.7 * slices.Max(air)))
	for i, v := range air {
		air[i] = min(v, level)
	}
	testkit.WriteArray(t, "lab/clipped.npy", stored.Shape, air)
	if _, stdout, stderr := run(fmt.Sprintf(line, "lab/clipped.npy", "P0", "P90")); !strings.Contains(stdout+stderr, fmt.Sprint("--saturation ", level)) {
		t.Error(stdout, stderr)
	}
}
