package pipeline

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// polarimeter measures with four states of light, which turn a little from pixel to pixel.
func polarimeter(truth *lupchipman.Frame, drift float64) (a, w, dark, measured *lupchipman.Frame) {
	frames := make([]*lupchipman.Frame, 4)
	for i := range frames {
		frames[i] = lupchipman.NewFrame(truth.Width, truth.Height)
	}
	for p := range truth.Pixels() {
		turn := lupchipman.LinearRetarder(20, 10+drift*float64(p))
		analyser := lupchipman.Matrix{{1, .5, .5, .5}, {1, -.5, -.5, .5}, {1.1, -.5, .5, -.5}, {1, .5, -.5, -.5}}.Mul(turn)
		generator := turn.Mul(lupchipman.Matrix{{1, .9, 1, 1}, {.5, -.5, .1, 0}, {-.4, .3, -.2, .5}, {0, .4, -.6, -.3}}).Scale(1000)
		signal, offset := analyser.Mul(truth.At(p)).Mul(generator), lupchipman.Matrix{{3, 9}, {5}, {3: 4}}
		for e := range 16 {
			signal[e/4][e%4] += offset[e/4][e%4]
		}
		for i, m := range []lupchipman.Matrix{analyser, generator, offset, signal} {
			frames[i].Set(p, m)
		}
	}
	return frames[0], frames[1], frames[2], frames[3]
}

func TestRawIntensitiesAreCalibrated(t *testing.T) {
	t.Chdir(t.TempDir())
	truth, size := phantom.Still(19, 7, 0), format.Size{Height: 7, Width: 19}
	a, w, dark, measured := polarimeter(truth, 0.1)
	write(t, "m/raw_data/550nm/550_Intensite.cod", append(make([]byte, 560), ndarray.Bytes(values("xycr", measured))...))
	for path, f := range map[string]*lupchipman.Frame{
		"m/raw_data/550nm/550_Bruit.cod": dark, "cal/550nm/550_A.cod": a, "cal/550nm/550_W.cod": w, "other/650_A.cod": a, "other/650_W.cod": w,
	} {
		write(t, path, ndarray.Bytes(values("yxcr", f)))
	}
	for _, set := range isa.Available() {
		t.Setenv(isa.Variable, set.String())
		got, c := readFrame(t, "m", Options{Read: capture.Options{Size: size}, Reduce: instrument.Options{Calibration: "cal"}}, 0)
		if same(t, "per pixel", got, truth, 1e-5); !c.Info.Calibration.PerPixel || c.Info.Calibration.Dark == "" || len(c.Files()) != 4 {
			t.Errorf("%+v", c.Info)
		}
	}
	if got, c := readFrame(t, "m", Options{Read: capture.Options{Size: size}, Reduce: instrument.Options{Calibration: "cal", NoDark: true}}, 0); c.Info.Calibration.Dark != "" ||
		math.Abs(float64(got.Data[0]-truth.Data[0])) < 1e-4 {
		t.Error("--no-dark still subtracts")
	}
	for _, dir := range []string{"", "other"} {
		_, err := Open("m", Options{Read: capture.Options{Size: size}, Reduce: instrument.Options{Calibration: dir}})
		testkit.Fails(t, err, "raw intensities", "550_A.cod", "--calibration")
	}
}

func TestOnePairOfMatricesAndSaturation(t *testing.T) {
	t.Chdir(t.TempDir())
	truth := phantom.Still(19, 7, 0)
	a, w, dark, measured := polarimeter(truth, 0)
	write(t, "630_Image_Number_7.npy", npyBytes(ndarray.Shape{7, 19, 16}, false, values("yxcr", measured)))
	write(t, "A.npy", npyBytes(ndarray.Shape{16}, false, values("yxcr", a)[:16]))
	write(t, "dark.npy", npyBytes(ndarray.Shape{4, 4}, false, values("yxrc", dark)[:16]))
	var text []byte
	for _, row := range w.At(0) {
		text = fmt.Appendf(text, "%f %f %f %f\n", row[0], row[1], row[2], row[3])
	}
	write(t, "W.txt", text)
	peak := slices.Max(measured.Data)
	got, c := readFrame(t, "630_Image_Number_7.npy", Options{Reduce: instrument.Options{Saturation: float64(peak)}}, 0)
	same(t, "one pair", got, truth, 1e-5)
	brightest := slices.Index(measured.Data, peak) % truth.Pixels()
	if slices.Index(got.Saturated, true) != brightest || slices.Contains(got.Saturated[brightest+1:], true) || c.Info.Calibration.PerPixel {
		t.Errorf("saturated %v, %+v", got.Saturated, c.Info)
	}
	saturation := func(kind ndarray.DType, height, width int) float64 {
		image, err := capture.FromArray(ndarray.InMemory(kind, ndarray.Shape{height, width, 16}, make([]byte, 64*height*width)), format.NPY, capture.Options{})
		testkit.Must(t, err)
		return image.Saturation(new(lupchipman.Frame))
	}
	if got := saturation(ndarray.DType{Kind: ndarray.Uint, Size: 1}, 388, 516); got != 255 || saturation(ndarray.Float32, 384, 512) != 16384 {
		t.Errorf("uint8 saturates at %g", got)
	}
	write(t, "W.txt", []byte("1.5 2 3 4\n3 4 6 8\n1 0 0 0\n0 1 0 0\n"))
	_, err := Open("630_Image_Number_7.npy", Options{})
	testkit.Fails(t, err, "W.txt", "cannot be inverted")
}

func TestMeasuredIntensitiesGiveTheMeasuredMatrices(t *testing.T) {
	want, _ := readFrame(t, testkit.Measured(t, "horao_scan.npy"), Options{}, 0)
	got, _ := readFrame(t, testkit.Measured(t, "horao/550_Intensite.cod"), Options{}, 0)
	same(t, "550_Intensite.cod", got, want, 1e-6*float64(slices.Max(want.Data)))
}

func TestANoisyPolariserIsNotTakenForIntensities(t *testing.T) {
	t.Chdir(t.TempDir())
	f := lupchipman.NewFrame(5, 3)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.Matrix{{1, 1.01, 0.01}, {1.02, 1, -0.01}})
	}
	if _, c := readFrame(t, testkit.WriteFrames(t, "polariser.npy", f), Options{}, 0); c.Info.IsRaw() || len(c.Warnings) != 1 {
		t.Errorf("%+v", c)
	}
}
