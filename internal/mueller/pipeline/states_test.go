package pipeline

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/states"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func photograph(f *lupchipman.Frame, s states.State, dark float32) (image []float32) {
	for p := range f.Pixels() {
		image = append(image, float32(s.Intensity(f.At(p)))+dark*float32(1+p%3))
	}
	return image
}

func writeTable(t *testing.T, path string, table states.Table) string {
	var text bytes.Buffer
	testkit.Must(t, table.Write(&text))
	return write(t, path, text.Bytes())
}

func TestAnyNumberOfStatesLooseOrStacked(t *testing.T) {
	want := scene(plain)
	for _, count := range []int{19, 32, 45} {
		t.Chdir(t.TempDir())
		var (
			names               []string
			pages, last, column []float32
		)
		scheme := states.Scheme{Count: count, Step: 7.3, Ratio: 5, Retardance: 120}
		for k, s := range scheme.Table(nil).States {
			names, pages = append(names, fmt.Sprintf("%c%d.npy", 'z'-k%26, k)), append(pages, photograph(want, s, 0.1)...)
			array(t, "named/"+names[k], ndarray.Shape{7, 13}, pages[k*91:])
			array(t, fmt.Sprintf("numbered/i%d.npy", k), ndarray.Shape{7, 13}, pages[k*91:])
		}
		for i := range pages {
			last, column = append(last, pages[i%count*91+i/count]), append(column, pages[i%count*91+i/count%7*13+i/count/7])
		}
		_, err := Open("numbered", Options{})
		testkit.Fails(t, err, fmt.Sprint(count, " images"), "states.csv")
		for dir, files := range map[string][]string{"named": names, "numbered": nil, "stacks": nil} {
			writeTable(t, dir+"/states.csv", scheme.Table(files))
			array(t, dir+"/dark.npy", ndarray.Shape{7, 13}, photograph(want, states.State{}, 0.1))
		}
		for _, path := range []string{
			"named", "numbered", "numbered/i3.npy", "named/states.csv", array(t, "stacks/first.npy", ndarray.Shape{count, 7, 13}, pages),
			array(t, "stacks/last.npy", ndarray.Shape{7, 13, count}, last), write(t, "stacks/fortran.npy", npyBytes(ndarray.Shape{count, 7, 13}, true, column)),
		} {
			got, c := readFrame(t, path, Options{}, 0)
			if same(t, path, got, want, 1e-4); len(c.Warnings) > 0 || (Options{}).IsRecording(path) {
				t.Errorf("%s: %v", path, c.Warnings)
			}
		}
		if found := capture.Find(".", ""); len(found) != 5 {
			t.Errorf("found %v", found)
		}
		peak := slices.Max(pages)
		if got, _ := readFrame(t, "named", with(t, fmt.Sprint("saturation=", peak-1e-6)), 0); slices.Index(got.Saturated, true) != slices.Index(pages, peak)%91 {
			t.Errorf("saturated: %v", got.Saturated)
		}
		scheme.Count++
		for _, path := range []string{"numbered", "stacks/first.npy"} {
			_, err = Open(path, with(t, "states="+writeTable(t, "long.csv", scheme.Table(nil))))
			testkit.Fails(t, err, fmt.Sprint(count+1, " rows"))
		}
	}
}

func TestImagesNamedByTheirStates(t *testing.T) {
	want, light := scene(plain), map[rune]states.Stokes{'H': {1, 1}, 'V': {1, -1}, 'P': {1, 0, 1}, 'M': {1, 0, -1}, 'R': {1, 0, 0, 1}, 'L': {1, 0, 0, -1}}
	for _, letters := range []string{"HVPR", "HVPMRL"} {
		dir := t.TempDir()
		for _, a := range letters {
			for _, g := range letters {
				array(t, filepath.Join(dir, string(a)+string(g)+".npy"), ndarray.Shape{7, 13}, photograph(want, states.State{Generated: light[g], Analysed: light[a]}, 0))
			}
		}
		_, err := Open(dir, Options{})
		testkit.Fails(t, err, "--first-letter")
		got, _ := readFrame(t, dir, with(t, "first-letter=analyzer"), 0)
		same(t, letters, got, want, 1e-5)
	}
}

func TestTheMeasuredSetsGiveTheirKnownFigures(t *testing.T) {
	want, _ := readFrame(t, testkit.Measured(t, "smileys.npy"), Options{}, 0)
	full, _ := readFrame(t, testkit.Measured(t, "smileys_raw"), with(t, "left-handed"), 0)
	got := lupchipman.NewFrame(want.Width, want.Height)
	for p := range got.Pixels() {
		got.Set(p, full.At(3*(p/got.Width*full.Width+p%got.Width)))
	}
	same(t, "smileys", got, want, 0.02) // of up to 119; the table's retardances are rounded

	mirror, _, err := with(t, "mirror").Calibrate(t.Context(), instrument.Request{Air: testkit.Measured(t, "mirror")}, func(float64) {})
	testkit.Must(t, cmp.Or(err, mirror.Err()))
	request, err := instrument.InFolder(testkit.Measured(t, "references"))
	testkit.Must(t, err)
	eigen, _, err := Options{}.Calibrate(t.Context(), request, func(float64) {})
	testkit.Must(t, cmp.Or(err, eigen.Err()))
	for name, pair := range map[string][2]float64{
		"generator": {mirror.GeneratorRetardance, 72.45}, "analyser": {mirror.AnalyzerRetardance, 72.39}, "generator's offset": {mirror.GeneratorOffset, 118.3 - 90},
		"analyser's offset": {mirror.AnalyzerOffset, 85.7 - 90}, "polariser's offset": {mirror.PolarizerOffset, 29},
		"polariser": {eigen.PolarizerAngles[1], 97.4}, "retarder": {eigen.RetarderAngle, 40}, "misfit": {eigen.Misfit, -22},
	} {
		testkit.Near(t, name, pair[0], pair[1], 0.06)
	}
}
