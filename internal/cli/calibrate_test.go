package cli

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// missesTruth is the mean error of the azimuth, where there is retardance enough for one.
func missesTruth(t *testing.T, arguments string) float64 {
	t.Helper()
	succeeds(t, "decompose -o out.npz "+arguments)
	truth := testkit.Archive(t, "truth.npz")
	got, want, retardance := testkit.Values(t, testkit.Archive(t, "out.npz")["azimuth"]), testkit.Values(t, truth["azimuth"]), testkit.Values(t, truth["linear_retardance"])
	var misses []float64
	for p := range got {
		if retardance[p] > 15 {
			misses = append(misses, math.Abs(lupchipman.Azimuth.Info().Difference(float64(got[p]), float64(want[p]))))
		}
	}
	return stat.Mean(misses, nil)
}

func TestFromTheCameraToTheMaps(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --raw -o lab --size 40x52 --truth truth.npz --noise 0.0002")
	succeeds(t, "phantom --raw=states -o rotating --size 40x52 --noise 0.0002")
	succeeds(t, "calibrate lab -o lab/cal.npz --png cal.png")
	succeeds(t, "calibrate --air lab/550_B0.npy --polarizer 90=lab/550_P90.npy --polarizer 0=lab/550_P0.npy --retarder 30=lab/550_L30.npy -o named.npz")
	fit := decode[object](t, succeeds(t, "calibrate --air rotating/air -o fit.npz --json --png fit.png"))
	testkit.Near(t, "the generator's retardance", fit["generator_retardance"].(float64), phantom.Misalignment.GeneratorRetardance, 0.05)
	isPicture(t, "cal.png")
	isPicture(t, "fit.png")
	data, _ := os.ReadFile("lab/550_Intensite.npy")
	testkit.Must(t, cmp.Or(os.WriteFile("550_alone.npy", data, 0o600), os.WriteFile("650_alone.npy", data, 0o600)))
	for _, arguments := range []string{"lab", "550_alone.npy --calibration lab", "550_alone.npy --calibration lab/cal.npz", "lab --calibration named.npz", "rotating/specimen --calibration fit.npz"} {
		testkit.Near(t, arguments, missesTruth(t, arguments), 0, 0.5)
	}
	if missesTruth(t, "rotating/specimen") < 1 {
		t.Error("the table alone should not do")
	}
	succeeds(t, "phantom --raw -o small --size 20x30")
	for line, cause := range map[string]string{
		"info 650_alone.npy --calibration named.npz": "wavelength", "info small --calibration named.npz": "size", "info lab --calibration truth.npz": "not a calibration",
		"info lab --calibration fit.npz": "states.csv", "info named.npz": "--calibration", "calibrate rotating -o no.npz": "missing", "phantom --raw -o lab": "exists",
		"calibrate --air lab/550_B0.npy --polarizer 0=lab/550_P0.npy --retarder 30=lab/550_L30.npy -o no.npz":                               "second polariser is missing",
		"calibrate --air lab/550_B0.npy --polarizer 0=lab/550_P0.npy --polarizer 90=lab/550_P0.npy --retarder 30=lab/550_L30.npy -o no.npz": "repeated",
		"calibrate lab --saturation 9000 -o no.npz": "saturated", "states --count 12": "cannot give M",
	} {
		if status, _, stderr := run(line); status != 1 || !strings.Contains(stderr, cause) {
			t.Errorf("%s: %d, %s", line, status, stderr)
		}
	}
	if _, err := os.Stat("no.npz"); err == nil {
		t.Error("an unusable calibration was written")
	}
	testkit.Must(t, os.Remove("rotating/specimen/states.csv"))
	succeeds(t, "states rotating/specimen")
	testkit.Near(t, "with the table from states", missesTruth(t, "rotating/specimen --calibration fit.npz"), 0, 0.5)
}

func TestVersion1CalibrationsStillOpen(t *testing.T) {
	fixtures, _ := filepath.Abs("testdata")
	t.Chdir(t.TempDir())
	succeeds(t, "phantom --raw -o lab --size 9x12 --truth truth.npz --noise 0")
	succeeds(t, "phantom --raw=states -o rotating --size 9x12 --noise 0")
	testkit.Near(t, "per pixel", missesTruth(t, "lab --calibration "+filepath.Join(fixtures, "calibration-v1.npz")), 0, 0.2)
	testkit.Near(t, "rotating", missesTruth(t, "rotating/specimen --calibration "+filepath.Join(fixtures, "calibration-rotating-v1.npz")), 0, 0.2)
}
