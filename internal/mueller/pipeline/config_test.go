package pipeline

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestSavedSettingsKeepTheRestAndMoveWithTheirFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "lab/"+ConfigName, []byte("mirror = true # a reflection\nazimuth_offset = 3"))
	calibrated(t, "lab/day/cal", "")
	path := picture(t, "lab/day/s.npy", scene(between(analyser.Mul(lupchipman.Mirror()), generator)))
	_, err := SaveConfig("lab", with(t, "azimuth-offset=0"))
	testkit.Must(t, err)
	if text, _ := os.ReadFile("lab/" + ConfigName); string(text) != "mirror = true # a reflection\nazimuth-offset = 0\n" {
		t.Errorf("%s", text)
	}
	_, err = SaveConfig(filepath.Dir(path), with(t, "calibration=lab/day/cal"))
	testkit.Must(t, cmp.Or(err, os.Rename("lab/day", "moved")))
	got, _ := readFrame(t, "moved/s.npy", Options{}, 0)
	same(t, "with the inherited mirror", got, scene(plain), 1e-5)
}
