package cli

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/measure/region"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// inStudy has a cohort of one capture, whose four left columns retard by 36°, with regions of those.
func inStudy(t *testing.T) {
	t.Chdir(t.TempDir())
	f, labels := lupchipman.NewFrame(10, 6), make([]float32, 60)
	indexed := image.NewPaletted(image.Rect(0, 0, 10, 6), color.Palette{color.White, color.RGBA{R: 255, A: 255}})
	for p := range f.Pixels() {
		if f.Set(p, lupchipman.LinearRetarder(100, 70)); p%10 < 4 {
			f.Set(p, lupchipman.LinearRetarder(30, 36))
			labels[p], indexed.Pix[p] = 1, 1
		}
	}
	var picture bytes.Buffer
	testkit.Must(t, png.Encode(&picture, indexed))
	testkit.Must(t, os.WriteFile("labels.png", picture.Bytes(), 0o600))
	testkit.Must(t, os.Mkdir("cohort", 0o700))
	testkit.WriteFrames(t, "cohort/case2.npy", f)
	testkit.WriteArray(t, "cohort/labels.npy", ndarray.Shape{6, 10}, labels)
	testkit.WriteArray(t, "turned.npy", ndarray.Shape{10, 6}, labels)
	testkit.Must(t, os.WriteFile("left.geojson", []byte(`{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,6],[0,6],[0,0]]]}`), 0o600))
}

func TestMeasureGivesAKnownRetarderFromEachKindOfRegion(t *testing.T) {
	inStudy(t)
	for _, file := range []string{"left.geojson", "labels.png", "cohort/labels.npy"} {
		for bin, pixels := range map[string]int{"1": 24, "2": 6} {
			rows := decode[[]region.Row](t, succeeds(t, "measure cohort/case2.npy --json --pixel-size 0.5 --wavelength 500 --bin "+bin+" --regions "+file))
			r := rows[slices.IndexFunc(rows, func(r region.Row) bool { return r.Map == "linear_retardance" })]
			if r.Pixels != pixels || *r.Area != 6 || r.Model != "exact" {
				t.Errorf("%s, bin %s: %+v", file, bin, r)
			}
			testkit.Near(t, "the mean", float64(r.Mean), 36, 1e-3)
			testkit.Near(t, "the median in nm", float64(*r.MedianNM), 50, 1e-3)
		}
	}
}

func TestMeasureGoesOnPastABadCaptureAndRefusesOtherSizes(t *testing.T) {
	inStudy(t)
	testkit.Must(t, os.WriteFile("cohort/case1.npy", []byte("\x93NUMPY"), 0o600))
	status, table, message := run("measure cohort --regions cohort/labels.npy --csv")
	if status != 1 || !strings.Contains(table, "case2.npy,0,exact,azimuth,deg,24,24,") || !strings.Contains(message, "1 of 2") || !strings.Contains(message, "case1.npy") {
		t.Errorf("status %d: %s%s", status, table, message)
	}
	if status, table, message = run("measure cohort/case2.npy --regions turned.npy"); status != 1 || table != "" || !strings.Contains(message, "turned.npy is for 10×6") {
		t.Errorf("status %d: %s%s", status, table, message)
	}
}
