package pipeline

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func readFrame(t *testing.T, path string, o Options, index int) (*lupchipman.Frame, *Capture) {
	t.Helper()
	c, err := Open(path, o)
	testkit.Must(t, err)
	defer c.Close()
	var f prepare.Frame
	testkit.Must(t, c.Read(&f, index))
	return &f.Frame, c
}

func same(t *testing.T, name string, got, want *lupchipman.Frame, tolerance float64) {
	t.Helper()
	if got.Width != want.Width || got.Height != want.Height {
		t.Fatalf("%s is %d×%d, want %d×%d", name, got.Height, got.Width, want.Height, want.Width)
	}
	for i, v := range got.Data {
		if !(math.Abs(float64(v-want.Data[i])) <= tolerance) {
			t.Fatalf("%s: element %d of pixel %d is %g, want %g", name, i/got.Pixels(), i%got.Pixels(), v, want.Data[i])
		}
	}
}

func write(t testing.TB, path string, data []byte) string {
	testkit.Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	testkit.Must(t, os.WriteFile(path, data, 0o600))
	return path
}

// values lists frames in the order of the axes, slowest first: t, y, x, r for
// the matrix's row, c for its column, and u for y counted upwards.
func values(axes string, frames ...*lupchipman.Frame) []float32 {
	f, at := frames[0], map[byte]int{}
	lengths := map[byte]int{'t': len(frames), 'y': f.Height, 'u': f.Height, 'x': f.Width, 'r': 4, 'c': 4}
	var walk func(axes string) []float32
	walk = func(axes string) (list []float32) {
		if axes == "" {
			y := at['y']
			if up, upward := at['u']; upward {
				y = f.Height - 1 - up
			}
			return frames[at['t']].Plane(at['r'], at['c'])[y*f.Width+at['x']:][:1]
		}
		for at[axes[0]] = range lengths[axes[0]] {
			list = append(list, walk(axes[1:])...)
		}
		return list
	}
	return walk(axes)
}

func npyBytes(shape ndarray.Shape, fortran bool, data []float32) []byte {
	var file bytes.Buffer
	_ = npy.Write(&file, npy.Floats("", shape, data))
	if fortran {
		return bytes.Replace(file.Bytes(), []byte("False"), []byte("True "), 1)
	}
	return file.Bytes()
}

func cmmiBytes(f *lupchipman.Frame, before, after []float32) []byte {
	data, _ := binary.Append(nil, binary.BigEndian,
		slices.Concat(before, []float32{float32(f.Width), float32(f.Height), 4, 4}, after, values("xurc", f), []float32{7, 7, 7}))
	return data
}

// The fixtures are testdata/clean.npy as NumPy, SciPy, tifffile and libtiff save it.
func TestOtherProgramsFilesGiveTheSameMatrices(t *testing.T) {
	want, _ := readFrame(t, "testdata/clean.npy", Options{}, 0)
	paths, _ := filepath.Glob("testdata/same/*")
	for _, path := range paths {
		got, c := readFrame(t, path, Options{}, 0)
		if strings.Contains(path, "/int_") {
			for i := range got.Data {
				got.Data[i] /= 1e9
			}
		}
		if same(t, path, got, want, 2e-7); len(c.Warnings) > 0 {
			t.Errorf("%s: %v", path, c.Warnings)
		}
	}
}

// eachSize runs a test on a tiny frame, and on one that is read in several stretches.
func eachSize(t *testing.T, test func(t *testing.T, h, w int)) {
	for _, size := range []format.Size{{Height: 5, Width: 7}, {Height: 173, Width: 211}} {
		t.Run(size.String(), func(t *testing.T) { test(t, size.Height, size.Width) })
	}
}

func TestEveryLayoutOfASequence(t *testing.T) { eachSize(t, testLayouts) }

func testLayouts(t *testing.T, h, w int) {
	frames := []*lupchipman.Frame{phantom.Still(w, h, 0), phantom.Still(w, h, 30), phantom.Still(w, h, 60)}
	for _, c := range []struct {
		shape      ndarray.Shape
		c, fortran string
	}{
		{ndarray.Shape{3, h, w, 4, 4}, "tyxrc", "crxyt"}, {ndarray.Shape{3, 4, 4, h, w}, "trcyx", "xycrt"},
		{ndarray.Shape{3, h, w, 16}, "tyxrc", "rcxyt"}, {ndarray.Shape{3, 16, h, w}, "trcyx", "xyrct"},
	} {
		for _, axes := range []string{c.c, c.fortran} {
			path := write(t, filepath.Join(t.TempDir(), "a.npy"), npyBytes(c.shape, axes != c.c, values(axes, frames...)))
			for i, want := range frames {
				got, _ := readFrame(t, path, Options{}, i)
				same(t, fmt.Sprint(c.shape, axes), got, want, 0)
			}
		}
	}
}

func TestInstrumentFormats(t *testing.T) { eachSize(t, testInstruments) }

func testInstruments(t *testing.T, h, w int) {
	t.Chdir(t.TempDir())
	want, four := phantom.Still(w, h, 0), phantom.Still(4, 4, 0)
	for name, data := range map[string][]byte{
		"processed.cod":  ndarray.Bytes(values("yxcr", want)),
		"instrument.cod": append(make([]byte, 560), ndarray.Bytes(values("xycr", want))...),
		"vendor.cmmi":    cmmiBytes(want, nil, nil),
		"before.cmmi":    cmmiBytes(want, []float32{2}, nil),
		"after.cmmi":     cmmiBytes(want, nil, []float32{550}),
	} {
		got, _ := readFrame(t, write(t, name, data), Options{Read: capture.Options{Size: format.Size{Height: h, Width: w}}}, 0)
		same(t, name, got, want, 0)
	}
	got, _ := readFrame(t, write(t, "four.cmmi", cmmiBytes(four, []float32{1}, nil)), Options{}, 0)
	same(t, "a header of fours", got, four, 0)
	got, c := readFrame(t, write(t, "rows.cod", ndarray.Bytes(values("yxrc", want))), Options{Read: capture.Options{Size: format.Size{Height: h, Width: w}, Transpose: true}}, 0)
	if same(t, "--transpose", got, want, 0); c.Info.Order != capture.RowMajor {
		t.Errorf("order %v", c.Info.Order)
	}
}

func writeElements(t *testing.T, pattern string, f *lupchipman.Frame) {
	for e := range 16 {
		var text []byte
		for p, v := range f.Plane(e/4, e%4) {
			text = fmt.Append(text, v, map[bool]string{false: " ", true: "\n"}[(p+1)%f.Width == 0])
		}
		write(t, fmt.Sprintf(pattern, e/4+1, e%4+1), text)
	}
}

func TestFolders(t *testing.T) {
	t.Chdir(t.TempDir())
	first, second := phantom.Still(7, 5, 0), phantom.Still(7, 5, 30)
	writeElements(t, "one/probe12_m%d%d_550nm.txt", first)
	write(t, "one/notes 1 2.txt", []byte("hello"))
	writeElements(t, "two/a_M%d_%d.csv", first)
	writeElements(t, "two/b_M%d_%d.csv", second)
	for i := range 50 { // These names include every element's number.
		write(t, fmt.Sprintf("frames/f%d.npy", i), npyBytes(ndarray.Shape{5, 7, 16}, false, values("yxrc", map[bool]*lupchipman.Frame{false: first, true: second}[i == 10])))
	}
	for _, c := range []struct {
		path, key string
		index     int
		want      *lupchipman.Frame
	}{
		{"one", "", 0, first}, {"one/probe12_m32_550nm.txt", "", 0, first}, {"two/b_M4_4.csv", "", 0, second}, {"two", "b_M1_1.csv", 0, second},
		{"frames", "", 9, first}, {"frames", "", 10, second}, {"frames/f11.npy", "", 0, first},
	} {
		got, _ := readFrame(t, c.path, Options{Read: capture.Options{Key: c.key}}, c.index)
		same(t, c.path, got, c.want, 0)
	}
	if found := capture.Find(".", ""); len(found) != 53 || found[2] != "frames/f2.npy" || found[50] != "one" {
		t.Errorf("found %v", found)
	}
}

func TestAmbiguityIsSettledByContentOrAsked(t *testing.T) {
	t.Chdir(t.TempDir())
	want := phantom.Still(16, 16, 0)
	for _, axes := range []string{"yxrc", "rcyx"} {
		got, _ := readFrame(t, write(t, "cube.npy", npyBytes(ndarray.Shape{16, 16, 16}, false, values(axes, want))), Options{}, 0)
		same(t, axes, got, want, 0)
	}
	var two bytes.Buffer
	entry := func(name string) npy.Entry {
		return npy.Floats(name, ndarray.Shape{16, 16, 4, 4}, values("yxrc", want)[:16*256])
	}
	testkit.Must(t, npy.WriteArchive(&two, entry("before"), entry("after")))
	writeElements(t, "sets/a%d%d.txt", want)
	writeElements(t, "sets/b%d%d.txt", want)
	for path, flag := range map[string]string{
		write(t, "blank.npy", npyBytes(ndarray.Shape{16, 3, 16}, false, make([]float32, 768))): "--layout",
		write(t, "two.npz", two.Bytes()):                         "--key",
		write(t, "odd.cod", ndarray.Bytes(values("yxcr", want))): "--size",
		"sets": "--key",
	} {
		_, err := Open(path, Options{})
		testkit.Fails(t, err, path, flag)
		ambiguity, _ := errors.AsType[*format.Ambiguity](err)
		settled, err := Options{}.With(ambiguity.Setting, ambiguity.Choices[0])
		testkit.Must(t, err)
		readFrame(t, path, settled, 0)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	f := phantom.Still(7, 5, 0)
	good := npyBytes(ndarray.Shape{5, 7, 4, 4}, false, values("yxrc", f))
	writeElements(t, "short/m%d%d.txt", f)
	testkit.Must(t, os.Remove("short/m44.txt"))
	writeElements(t, "uneven/m%d%d.txt", f)
	write(t, "uneven/m23.txt", []byte("0.5 0.5\n"))
	write(t, "colours/550_Intensite.npy", good)
	write(t, "colours/650_Intensite.npy", good)
	for path, want := range map[string]string{
		write(t, "empty.npy", nil):                                                       "empty",
		write(t, "cut.npy", good[:len(good)-1]):                                          "truncated",
		write(t, "cut.cod", make([]byte, 100)):                                           "truncated",
		write(t, "cut.cmmi", cmmiBytes(f, nil, nil)[:999]):                               "truncated",
		write(t, "huge.npy", npyBytes(ndarray.Shape{9e4, 9e4, 4, 4}, false, nil)):        "64 megapixels",
		write(t, "many.npy", npyBytes(ndarray.Shape{1 << 61, 8, 8, 16}, false, nil)):     "truncated",
		write(t, "pickle.npy", bytes.Replace(good, []byte("'<f4'"), []byte("'|O' "), 1)): "pickled",
		write(t, "complex.npy", bytes.Replace(good, []byte("<f4"), []byte("<c8"), 1)):    "complex64",
		write(t, "new.mat", fmt.Appendf(nil, "%-124s\x00\x02IM", "MATLAB 7.3")):          "no HDF5 data",
		write(t, "photo.jpg", []byte("\xff\xd8")):                                        "not a kind of file",
		write(t, "alone.txt", []byte("1 2")):                                             "all 16",
		"short":                                                                          "element 44 is missing", "uneven": "m23.txt has shape (1, 2)", "colours": "not numbered frames",
	} {
		_, err := Open(path, Options{})
		testkit.Fails(t, err, path, want)
	}
}

func TestConventions(t *testing.T) {
	f := lupchipman.NewFrame(5, 3)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.Mirror().Mul(lupchipman.LinearRetarder(170, 25)).Scale(float64(p+1)))
	}
	path := testkit.WriteFrames(t, filepath.Join(t.TempDir(), "a.npy"), f)
	if _, c := readFrame(t, path, Options{}, 0); !strings.Contains(fmt.Sprint(c.Warnings), "--mirror") {
		t.Errorf("warnings %v", c.Warnings)
	}
	got, c := readFrame(t, path, Options{Prepare: prepare.Options{Mirror: true, AzimuthOffset: 30, Bin: 2}}, 0)
	want := lupchipman.NewFrame(2, 1)
	want.Set(0, lupchipman.LinearRetarder(20, 25).Scale((1+2+6+7)/4.0))
	want.Set(1, lupchipman.LinearRetarder(20, 25).Scale((3+4+8+9)/4.0))
	if same(t, "mirrored, turned and binned", got, want, 1e-5); len(c.Warnings) > 0 || c.Info.Width != 2 {
		t.Errorf("%+v", c)
	}
}
