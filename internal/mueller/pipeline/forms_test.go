package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// scene is tissue whose matrices are all different, and far from symmetric.
func scene(change func(m lupchipman.Matrix, p int) lupchipman.Matrix) *lupchipman.Frame {
	f := lupchipman.NewFrame(13, 7)
	for p := range f.Pixels() {
		m := lupchipman.Depolarizer(0.5, 0.5, 0.5).Mul(lupchipman.LinearRetarder(20+float64(p)/4, 40)).Mul(lupchipman.LinearDiattenuator(70, 0.05))
		f.Set(p, change(m, p))
	}
	return f
}

func plain(m lupchipman.Matrix, _ int) lupchipman.Matrix { return m }

func between(left, right lupchipman.Matrix) func(lupchipman.Matrix, int) lupchipman.Matrix {
	return func(m lupchipman.Matrix, _ int) lupchipman.Matrix { return left.Mul(m).Mul(right) }
}

func each(f *lupchipman.Frame, change func(v float64) float64) *lupchipman.Frame {
	changed := lupchipman.NewFrame(f.Width, f.Height)
	for i, v := range f.Data {
		changed.Data[i] = float32(change(float64(v)))
	}
	return changed
}

var (
	analyser  = lupchipman.Matrix{{1, .5, .5, .5}, {1, .5, -.5, -.5}, {1, -.5, .5, -.5}, {1, -.5, -.5, .5}}
	generator = lupchipman.Matrix{{1, 1, 1, 1}, {.5, .5, -.5, -.5}, {.5, -.5, .5, -.5}, {.5, -.5, -.5, .5}}.Scale(2000)
	raw       = scene(between(analyser, generator))
)

func array(t *testing.T, path string, shape ndarray.Shape, data []float32) string {
	return write(t, path, npyBytes(shape, false, data))
}

func picture(t *testing.T, path string, f *lupchipman.Frame) string {
	return array(t, path, ndarray.Shape{f.Height, f.Width, 4, 4}, values("yxrc", f))
}

// calibrated stores A and W with axes of (4, 4), and returns a name beside them.
func calibrated(t *testing.T, dir, name string) string {
	for file, m := range map[string]lupchipman.Matrix{"A.npy": analyser, "W.npy": generator} {
		one := lupchipman.NewFrame(1, 1)
		one.Set(0, m)
		array(t, filepath.Join(dir, file), ndarray.Shape{4, 4}, one.Data)
	}
	return filepath.Join(dir, name)
}

func archive(t *testing.T, path string, entries ...npy.Entry) string {
	var file bytes.Buffer
	testkit.Must(t, npy.WriteArchive(&file, entries...))
	return write(t, path, file.Bytes())
}

func with(t *testing.T, flags string) (o Options) {
	for _, flag := range strings.Fields(flags) {
		name, value, _ := strings.Cut(flag, "=")
		var err error
		o, err = o.With(name, cmp.Or(value, "true"))
		testkit.Must(t, err)
	}
	return o
}

func TestTheOrderComesFromEvidenceOrTheUserOrIsSaidToBeAssumed(t *testing.T) {
	t.Chdir(t.TempDir())
	want, flat := scene(plain), ndarray.Shape{7, 13, 16}
	rows, columns := array(t, "rows.npy", flat, values("yxrc", want)), array(t, "columns.npy", flat, values("yxcr", want))
	nM := func(axes string) npy.Entry { return npy.Floats("nM", flat, values(axes, want)) }
	rawRows := array(t, calibrated(t, "raw", "rows.npy"), flat, values("yxrc", raw))
	for _, c := range []struct {
		path, flags, warning string
		assumed              bool
	}{
		{rows, "", "", true}, {rows, "order=row", "", false}, {columns, "order=column", "", false}, {columns, "transpose", "", false},
		{picture(t, "axes.npy", want), "", "", false}, {"axes.npy", "order=column", "--order column is not applied", false},
		{archive(t, "alone.npz", nM("yxcr")), "", "", true}, {archive(t, "other.npz", nM("yxrc")), "order=row", "", false},
		{archive(t, "MM.npz", nM("yxcr"), npy.Floats("linR", flat[:2], want.Plane(0, 0))), "", "", false},
		{array(t, "raw/columns.npy", flat, values("yxcr", raw)), "", "", true},
		{rawRows, "order=row", "", false}, {rawRows, "transpose", "", false},
		{array(t, "raw/swapped.npy", ndarray.Shape{7, 13, 4, 4}, values("yxcr", raw)), "transpose", "", false},
	} {
		got, opened := readFrame(t, c.path, with(t, c.flags), 0)
		same(t, c.path+" "+c.flags, got, want, 1e-5)
		if told := strings.Join(opened.Warnings, ""); opened.Info.OrderAssumed != c.assumed || !strings.Contains(told, c.warning) || c.warning == "" && told != "" {
			t.Errorf("%s %s: assumed %v, warnings %q", c.path, c.flags, opened.Info.OrderAssumed, told)
		}
	}
}

func TestLabelsPutPagesInTheirPlaces(t *testing.T) {
	want, random := scene(plain), rand.New(rand.NewPCG(1, 1))
	for _, pages := range [][]int{random.Perm(16), {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15}} {
		var (
			data   []float32
			labels []string
			got    prepare.Frame
		)
		for _, e := range pages {
			data, labels = append(data, want.Plane(e/4, e%4)...), append(labels, fmt.Sprintf("m%d%d.tif", e/4, e%4))
		}
		a := ndarray.InMemory(ndarray.Float32, ndarray.Shape{16, 7, 13}, ndarray.Bytes(data))
		a.Labels = labels
		c, err := new(Opener).ReadArray(&got, "stack", a, nil)
		testkit.Must(t, err)
		if same(t, fmt.Sprint(labels), &got.Frame, want, 0); c.Info.OrderAssumed {
			t.Error("labels are evidence")
		}
	}
}

func TestOtherInstrumentsConventions(t *testing.T) {
	sense, hand := lupchipman.Mirror(), lupchipman.Depolarizer(1, 1, -1)
	for flags, f := range map[string]lupchipman.Matrix{"clockwise": sense, "left-handed": hand, "clockwise left-handed": sense.Mul(hand)} {
		got, _ := readFrame(t, picture(t, filepath.Join(t.TempDir(), "s.npy"), scene(between(f, f))), with(t, flags), 0)
		same(t, flags, got, scene(plain), 1e-6)
		got, _ = readFrame(t, picture(t, filepath.Join(t.TempDir(), "s.npy"), scene(between(f.Mul(sense), f))), with(t, flags+" mirror azimuth-offset=10"), 0)
		same(t, flags+", mirrored and turned", got, scene(func(m lupchipman.Matrix, _ int) lupchipman.Matrix { return m.Rotated(10) }), 1e-6)
	}
}

func TestFramesLastAndListsOfMatrices(t *testing.T) {
	t.Chdir(t.TempDir())
	first, last := phantom.Still(13, 7, 0), scene(plain)
	for axes, shape := range map[string]ndarray.Shape{"yxrct": {7, 13, 4, 4, 4}, "rcyxt": {4, 4, 7, 13, 4}} {
		got, _ := readFrame(t, array(t, axes+".npy", shape, values(axes, first, first, first, last)), Options{}, 3)
		same(t, axes, got, last, 0)
	}
	for _, n := range []int{1, 4, 16, 91} {
		list, wavelengths := lupchipman.NewFrame(n, 1), make([]float32, n)
		for p := range n {
			list.Set(p, last.At(p))
			wavelengths[p] = float32(400 + p)
		}
		for axes, shape := range map[string]ndarray.Shape{"yxrc": {n, 4, 4}, "yrcx": {4, 4, n}} {
			path := archive(t, "list.npz", npy.Floats("MM", shape, values(axes, list)), npy.Floats("lambda", ndarray.Shape{n}, wavelengths))
			got, c := readFrame(t, path, Options{}, 0)
			if same(t, shape.String(), got, list, 0); len(c.Info.Wavelengths) != n || c.Info.Wavelengths[n-1] != float64(399+n) || (Options{}).IsRecording(path) {
				t.Errorf("%v: %+v", shape, c.Info)
			}
		}
	}
}

func TestTheIntensityIsPutBack(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, level := range []float64{0.1, 10, 60, 30000} {
		brightness := func(p int) float64 { return level * (1 + float64(p%5)/10) }
		want := scene(func(m lupchipman.Matrix, p int) lupchipman.Matrix { return m.Scale(brightness(p)) })
		kept := scene(plain)
		copy(kept.Data, want.Plane(0, 0))
		if got, c := readFrame(t, picture(t, "shared.npy", want), Options{}, 0); len(c.Warnings) > 0 || !slices.Equal(got.Data, want.Data) {
			t.Errorf("a false alarm at %g: %v", level, c.Warnings)
		}
		got, c := readFrame(t, picture(t, "kept.npy", kept), Options{}, 0)
		if testkit.Fails(t, errors.New(fmt.Sprint(c.Warnings)), "M11 alone"); level == 10 { // as dim, strongly depolarising tissue could be
			got, _ = readFrame(t, "kept.npy", with(t, "m11=alone"), 0)
		}
		same(t, "M11 alone", got, want, 1e-6*level)
		path := archive(t, "apart.npz", npy.Floats("nM", ndarray.Shape{7, 13, 16}, values("yxrc", scene(plain))), npy.Floats("M11s", ndarray.Shape{7, 13}, want.Plane(0, 0)))
		got, _ = readFrame(t, path, with(t, "order=row"), 0)
		same(t, "M11s", got, want, 1e-6*level)
	}
}

func TestDarkFramesInAnyForm(t *testing.T) {
	t.Chdir(t.TempDir())
	lit, dark := lupchipman.NewFrame(13, 7), lupchipman.NewFrame(13, 7)
	for i, v := range raw.Data {
		dark.Data[i] = float32(1500 + 9*(i%dark.Pixels()))
		lit.Data[i] = v + dark.Data[i]
	}
	archive(t, calibrated(t, "npz", "dark.npz"), npy.Floats("dark", ndarray.Shape{7, 13, 4, 4}, values("yxrc", dark)), npy.Floats("ms", nil, []float32{20}))
	array(t, calibrated(t, "plain", "Dark_frame.npy"), ndarray.Shape{7, 13}, dark.Plane(0, 0))
	for path, flags := range map[string]string{"npz/s.npy": "", "plain/s.npy": "", "elsewhere/s.npy": "calibration=plain"} {
		got, _ := readFrame(t, picture(t, path, lit), with(t, flags), 0)
		same(t, path, got, scene(plain), 1e-5)
	}
}

func TestHORAOsGlareIsInvalid(t *testing.T) {
	t.Chdir(t.TempDir())
	nM, mask := npy.Floats("nM", ndarray.Shape{7, 13, 16}, values("yxcr", scene(plain))), func(name string, excluded ...int) npy.Entry {
		valid := slices.Repeat([]bool{len(excluded) > 0}, 91)
		for _, p := range excluded {
			valid[p] = false
		}
		return npy.Bools(name, ndarray.Shape{7, 13}, valid)
	}
	for want, masks := range map[int][]npy.Entry{20: {mask("Isatmsk", 20), mask("Msk", 5, 20)}, 5: {mask("Msk", 5)}, -1: {mask("Msk")}} {
		got, _ := readFrame(t, archive(t, "MM.npz", append(masks, nM)...), Options{}, 0)
		if slices.Index(got.Saturated, true) != want || slices.Contains(got.Saturated[want+1:], true) {
			t.Errorf("want pixel %d in %v", want, got.Saturated)
		}
	}
}

func TestOnlyRealCompanionsArePassedOver(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"B0", "P0", "P90", "L30", "Bruit", "Bruit_aligned", "Intensite"} {
		picture(t, calibrated(t, "horao", "550_"+name+".npy"), raw)
	}
	picture(t, "mice/P0.npy", raw)
	picture(t, "mice/w.npy", raw)
	write(t, "mice/a.npy", npyBytes(ndarray.Shape{7, 13, 4, 4}, false, raw.Data[:99]))
	picture(t, "one/dark.npy", raw)
	if got, want := capture.Find(".", ""), strings.Fields("horao/550_Intensite.npy mice/a.npy mice/P0.npy mice/w.npy one/dark.npy"); !slices.Equal(got, want) {
		t.Errorf("found %v", got)
	}
}

func TestDataThatCannotBeRightNamesItsCause(t *testing.T) {
	t.Chdir(t.TempDir())
	one, hand, linear := lupchipman.Identity(), lupchipman.Depolarizer(1, 1, -1), lupchipman.Depolarizer(1, 1, 0)
	unmeasured := scene(plain)
	for i := range unmeasured.Data[12*91:] {
		unmeasured.Data[12*91+i] = float32(math.NaN())
	}
	plate := scene(func(_ lupchipman.Matrix, p int) lupchipman.Matrix { return lupchipman.LinearRetarder(float64(p), 40) })
	cases := map[string]string{
		picture(t, "row.npy", scene(between(hand, one))): "sign", picture(t, "column.npy", scene(between(one, hand))): "sign",
		picture(t, "34.npy", scene(between(linear, one))): "3×4", picture(t, "43.npy", scene(between(one, linear))): "3×4",
		picture(t, "33.npy", scene(between(linear, linear))): "3×3", picture(t, "nan.npy", unmeasured): "3×4",
		picture(t, "polariser.npy", scene(between(one, lupchipman.LinearDiattenuator(30, 1)))):                  "diattenuation is about 1",
		picture(t, "rounded.npy", each(plate, func(v float64) float64 { return math.Round(100*v) / 100 })):      "rounding to 2 decimals",
		picture(t, calibrated(t, "raw", "offset.npy"), each(raw, func(v float64) float64 { return v + 20000 })): "offset",
		picture(t, "raw/signed.npy", each(raw, func(v float64) float64 { return 8*(v-1000) + 32768 })):          "offset",
		archive(t, "short.npz", npy.Floats("nM", ndarray.Shape{7, 13, 12}, raw.Data[:12*91])):                   "3×4",
		array(t, "colour.npy", ndarray.Shape{7, 13, 3, 4, 4}, values("yxtrc", plate, plate, plate)):             "colour",
	}
	for _, level := range []float64{1023, 4095, 16383, 65520} {
		clipped := each(raw, func(v float64) float64 { return min(math.Round(v*level/float64(slices.Max(raw.Data))*1.01), level) })
		cases[picture(t, fmt.Sprintf("raw/%g.npy", level), clipped)] = fmt.Sprint("pile up at ", level)
	}
	for path, cause := range cases {
		c, err := Open(path, Options{})
		if err == nil {
			c.Close()
			err = errors.New(fmt.Sprint(c.Warnings))
		}
		if !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %q lacks %q", path, err, cause)
		}
	}
}

func TestClippingInALaterFrameIsMarkedAndTold(t *testing.T) {
	t.Chdir(t.TempDir())
	bright := each(raw, func(v float64) float64 { return min(2*v, 4095) })
	var told []string
	c, err := (&Opener{Warn: func(_, warning string) { told = append(told, warning) }}).Open(testkit.WriteFrames(t, calibrated(t, ".", "s.npy"), raw, bright, bright))
	testkit.Must(t, err)
	defer c.Close()
	var f prepare.Frame
	for i := range 3 {
		if testkit.Must(t, c.Read(&f, i)); slices.Contains(f.Saturated, true) != (i > 0) || len(told) != min(i, 1) {
			t.Errorf("frame %d: %v, %v", i, f.Saturated, told)
		}
	}
}

func TestNoFalseAlarms(t *testing.T) {
	check := func(path, flags string) {
		if _, c := readFrame(t, path, with(t, flags), 0); len(c.Warnings) > 0 || c.Info.OrderAssumed {
			t.Errorf("%s: %v, %+v", path, c.Warnings, c.Info)
		}
	}
	for seed := range uint64(8) {
		var f lupchipman.Frame
		phantom.New(phantom.Spec{Width: 80, Height: 60, Seed: seed, Noise: phantom.Default.Noise}).Frame(&f, 0)
		check(picture(t, filepath.Join(t.TempDir(), "s.npy"), &f), "")
	}
	check(testkit.Measured(t, "horao_scan.npy"), "")
	check(testkit.Measured(t, "horao/550_Intensite.cod"), "no-dark")
	check(testkit.Measured(t, "smileys.npy"), "mirror")
}

// The manual's check of an instrument.
func TestAWavePlateShowsTheConventions(t *testing.T) {
	plate, sense, hand := lupchipman.LinearRetarder(120, 70), lupchipman.Mirror(), lupchipman.Depolarizer(1, 1, -1)
	testkit.Near(t, "M34 with the fast axis at 0°", lupchipman.LinearRetarder(90, 30)[2][3], 0.5, 1e-9)
	for want, f := range map[float64]lupchipman.Matrix{60: sense, 30: hand, 150: sense.Mul(hand)} {
		p, _ := f.Mul(plate).Mul(f).Decompose(lupchipman.Options{})
		testkit.Near(t, "the azimuth", p.Value(lupchipman.Azimuth), want, 1e-6)
	}
}
