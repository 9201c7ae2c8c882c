package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quasiview/internal/export"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// table is a CSV file, with its heading first.
type table [][]string

func readTable(t *testing.T, path string) table {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Must(t, err)
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	testkit.Must(t, err)
	return rows
}

func (rows table) cell(row int, column string) string {
	return rows[row+1][slices.Index(rows[0], column)]
}

func (rows table) number(t *testing.T, row int, column string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(rows.cell(row, column), 32)
	testkit.Must(t, err)
	return v
}

// validRows decomposes a capture, and keeps only the flag of each invalid pixel.
func validRows(t *testing.T, arguments string) (rows []string, notices string) {
	t.Helper()
	status, _, notices := run("decompose -o maps.csv " + arguments)
	if status != 0 {
		t.Fatalf("%s: %s", arguments, notices)
	}
	for _, row := range readTable(t, "maps.csv") {
		if row[len(row)-1] == "0" {
			row = []string{"invalid"}
		}
		rows = append(rows, strings.Join(row, ","))
	}
	return rows, notices
}

// writeClipped stores a raw sequence, raw.npy, in whose last frame alone a pixel reaches 100.
func writeClipped(t *testing.T) (flags string) {
	const k = 0.57
	analyser := lupchipman.Matrix{{1, k, k, k}, {1, k, -k, -k}, {1, -k, k, -k}, {1, -k, -k, k}}
	generator := lupchipman.Matrix{{1, 1, 1, 1}, {k, k, -k, -k}, {k, -k, k, -k}, {k, -k, -k, k}}
	var frames []*lupchipman.Frame
	for i := range 3 {
		f := lupchipman.NewFrame(7, 5)
		for p := range f.Pixels() {
			m := lupchipman.Depolarizer(0.6, 0.5, 0.4).Mul(lupchipman.LinearRetarder(float64(4*p+i), 30))
			f.Set(p, analyser.Mul(m).Mul(generator).Scale(float64(10+p)))
		}
		frames = append(frames, f)
	}
	frames[2].Set(9, frames[2].At(9).Scale(10))
	testkit.WriteFrames(t, "raw.npy", frames...)
	testkit.Must(t, os.Mkdir("cal", 0o700))
	for name, m := range map[string]lupchipman.Matrix{"cal/A.npy": analyser, "cal/W.npy": generator} {
		one := lupchipman.NewFrame(1, 1)
		one.Set(0, m)
		testkit.WriteArray(t, name, ndarray.Shape{4, 4}, one.Data)
	}
	return "raw.npy --calibration cal --saturation 100"
}

func TestMatricesOpenAgainToTheSameMapsAndMask(t *testing.T) {
	inFolder(t)
	succeeds(t, "phantom -o three.npy --size 9x11 --frames 3")
	clipped := writeClipped(t)
	for input, invalid := range map[string]bool{
		"in.npy --bin 2 --azimuth-offset 20": false, "three.npy": false, "three.npy --frame 1": false, clipped: true, clipped + " --frame 2": true,
	} {
		want, _ := validRows(t, input)
		if slices.Contains(want, "invalid") != invalid {
			t.Fatalf("%s has the wrong mask", input)
		}
		for _, output := range []string{"m.npy", "m.npz", "m.mat", "m.tif"} {
			succeeds(t, "matrices "+input+" -o "+output)
			if got, notices := validRows(t, output); !slices.Equal(got, want) || notices != "" {
				t.Errorf("%s as %s: same maps %v, notices %q", input, output, slices.Equal(got, want), notices)
			}
		}
	}
}

func TestATIFFKeepsThePixelSize(t *testing.T) {
	inFolder(t)
	for _, size := range []float64{0.00035, 0.125, 40} {
		succeeds(t, fmt.Sprint("matrices in.npy -o m.tif --bin 2 --pixel-size ", size))
		succeeds(t, "decompose m.tif -o maps.npz")
		testkit.Near(t, "the pixel size", metaOf(t, "maps.npz")["read"].(object)["pixel_size"].(float64), 2*size, 1e-9)
	}
}

func TestMapsInATIFFAreNotTakenForMatrices(t *testing.T) {
	inFolder(t)
	for _, maps := range []string{"entropy", "entropy,purity_1,purity_2,purity_3"} { // The second gives 16 pages.
		succeeds(t, "decompose in.npy -o maps.tif --maps "+maps)
		if status, _, message := run("decompose maps.tif -o again.npz"); status != 1 || !strings.Contains(message, "finished maps") {
			t.Errorf("%s: status %d: %s", maps, status, message)
		}
	}
}

func TestMatricesSayWhatBecameOfSaturatedPixels(t *testing.T) {
	t.Chdir(t.TempDir())
	clipped := writeClipped(t)
	if _, _, stderr := run("matrices -o m.npy " + clipped); !strings.Contains(stderr, "(1) are written as NaN") {
		t.Error(stderr)
	}
	made := decode[object](t, succeeds(t, "matrices -o m.npz --json "+clipped))
	succeeds(t, "matrices -o first.npz --frame 0 "+clipped)
	all, first := testkit.Archive(t, "m.npz"), testkit.Archive(t, "first.npz")
	if made["saturated_pixels"] != 1.0 || !slices.Equal(all["saturated"].Shape, []int{3, 5, 7}) || len(first) != 2 ||
		!slices.Equal(all["mueller"].Shape, []int{3, 5, 7, 4, 4}) {
		t.Errorf("%v\n%v\n%v", made, all, first)
	}
	testkit.Near(t, "the saturated M11", float64(testkit.Values(t, all["mueller"])[16*(2*35+9)]), 190, 1e-3)
	for line, want := range map[string]string{"-o m.csv": "end the name in", "-o raw.npy": "is an input", "-o m.mat --frame 3": "no frame 3"} {
		if status, _, stderr := run("matrices " + clipped + " " + line); status == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %q", line, status, stderr)
		}
	}
}

func TestVersion1MatricesStillOpen(t *testing.T) {
	fixture, _ := filepath.Abs("testdata/matrices-v1.npz")
	var f prepare.Frame
	c, err := new(pipeline.Opener).ReadFile(&f, fixture)
	testkit.Must(t, err)
	testkit.Near(t, "M24", f.At(0)[1][3], lupchipman.LinearRetarder(30, 40)[1][3], 1e-6)
	if !slices.Equal(f.Saturated, []bool{4: true, 5: false}) || f.Width != 3 || len(c.Warnings) > 0 {
		t.Errorf("%+v, %v", f, c.Warnings)
	}
	inFolder(t)
	succeeds(t, "matrices in.npy -o m.npz")
	old, now := metaOf(t, fixture), metaOf(t, "m.npz")
	for key := range old {
		if _, found := now[key]; !found || now["format"] != old["format"] {
			t.Errorf("meta %v has lost %s", now, key)
		}
	}
}

func TestCSVHasARowForEachPixel(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom -o in.npy --size 3x5 --frames 2")
	succeeds(t, "decompose in.npy -o out.csv --factors")
	succeeds(t, "decompose in.npy -o out.npz --factors")
	rows, want := readTable(t, "out.csv"), testkit.Archive(t, "out.npz")
	if len(rows) != 31 || !slices.Equal(rows[0][:3], []string{"frame", "x", "y"}) || !slices.Equal(rows[1+15+2*5+4][:3], []string{"1", "4", "2"}) {
		t.Fatalf("%v", rows)
	}
	for p := range 30 {
		for _, m := range lupchipman.Maps() {
			testkit.Near(t, m.String(), rows.number(t, p, m.String()), float64(testkit.Values(t, want[m.String()])[p]), 0)
		}
		testkit.Near(t, "retarder13", rows.number(t, p, "retarder13"), float64(testkit.Values(t, want["retarder"])[9*p+2]), 0)
	}
}

func TestASpectrumKeepsItsWavelengths(t *testing.T) {
	t.Chdir(t.TempDir())
	f, wavelengths := lupchipman.NewFrame(3, 1), []float64{450, 632.8, 700}
	f.Set(1, lupchipman.LinearRetarder(30, 40))
	c, err := pipeline.Open(testkit.WriteFrames(t, "in.npy", f), pipeline.Options{})
	testkit.Must(t, err)
	defer c.Close()
	c.Info.Wavelengths = wavelengths
	job := export.Job{Frame: export.AllFrames}
	defer job.Close()
	for _, output := range []string{"out.csv", "out.npz"} {
		job.Format = export.FormatOf(output)
		_, err = job.Run(t.Context(), c, output, nil)
		testkit.Must(t, err)
	}
	rows := readTable(t, "out.csv")
	testkit.Near(t, "azimuth", rows.number(t, 1, "azimuth"), 30, 1e-3)
	stored, err := ndarray.Values[float64](testkit.Archive(t, "out.npz")["wavelengths"])
	if !slices.Equal(rows[0][:2], []string{"wavelength", "azimuth"}) || rows[2][0] != "632.8" || rows.cell(1, "valid") != "1" ||
		rows.cell(0, "valid") != "0" || rows.cell(0, "azimuth") != "" || !slices.Equal(stored, wavelengths) {
		t.Errorf("%v, %v, %v", rows, stored, err)
	}
}

func TestHORAOsFileHasDoublesAndAFiniteAzimuth(t *testing.T) {
	t.Chdir(t.TempDir())
	f := lupchipman.NewFrame(3, 2)
	for p := range 5 {
		f.Set(p, lupchipman.LinearRetarder(30, 40).Scale(49))
	}
	testkit.WriteFrames(t, "in.npy", f)
	succeeds(t, "decompose in.npy -o MM.npz --format horao")
	horao := testkit.Archive(t, "MM.npz")
	for name, a := range horao {
		if a.Type.Kind == ndarray.Float && a.Type.Size != 8 {
			t.Errorf("%s is %v", name, a.Type)
		}
	}
	azimuth := testkit.Values(t, horao["azimuth"])
	if units := metaOf(t, "MM.npz")["units"].(object); azimuth[5] != 0 || math.Abs(float64(azimuth[0])-30) > 1e-3 || units["linR"] != "deg" {
		t.Errorf("azimuth %v, units %v", azimuth, units)
	}
	if again, _ := validRows(t, "MM.npz"); slices.Index(again, "invalid") != 6 {
		t.Errorf("it opens to %v", again)
	}
}

func TestBatchWeighsTheAzimuthEvenOfEarlierResults(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Mkdir("c", 0o700))
	f := lupchipman.NewFrame(6, 5)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.LinearRetarder(float64(20+p%2*90), float64(10+p%2*20)))
	}
	testkit.WriteFrames(t, "c/s.npy", f)
	check := func(status string) {
		t.Helper()
		succeeds(t, "batch c -o o")
		rows := readTable(t, "o/summary.csv")
		testkit.Near(t, "weighted mean", rows.number(t, 0, "azimuth_weighted_mean"), 110, 1e-3)
		testkit.Near(t, "coherence", rows.number(t, 0, "azimuth_coherence"), 0.5, 1e-5)
		if rows.cell(0, "status") != status || rows.cell(0, "azimuth_mean") != "" || rows[0][19] != "diattenuation_std" {
			t.Errorf("%v", rows)
		}
	}
	check("done")
	check("kept")
	meta, err := export.ReadMeta("o/s.npz")
	if err != nil || len(meta.Units) != len(lupchipman.Maps()) || meta.Units["retardance"] != "deg" || meta.Units["depolarization"] != "1" {
		t.Errorf("units %v, %v", meta.Units, err)
	}
	meta.Units, meta.Alignment = nil, nil // as release 0.1.0 wrote it
	text, _ := json.Marshal(meta)
	testkit.Must(t, atomicfile.Write("o/s.npz", func(w io.Writer) error { return npy.WriteArchive(w, npy.String("meta", string(text))) }))
	check("done")
}
