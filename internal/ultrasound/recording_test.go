package ultrasound

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/testkit"
	"quasiview/internal/ultrasound/clutter"
)

// stored lays a stack's parts out as an array whose axes are those of (depth, width, frames) in that order.
func stored(name string, s *clutter.Stack, axes [3]int, fortran bool, parts ...int) npy.Entry {
	lengths := [3]int{s.Depth, s.Width, s.Frames}
	shape, fastest := ndarray.Shape{lengths[axes[0]], lengths[axes[1]], lengths[axes[2]]}, axes
	if !fortran {
		slices.Reverse(fastest[:])
	}
	var values []float32
	for i := range shape.Len() {
		var at [3]int
		for _, axis := range fastest {
			at[axis], i = i%lengths[axis], i/lengths[axis]
		}
		for _, part := range parts {
			values = append(values, s.Sample(at[0]*s.Width+at[1], at[2])[part])
		}
	}
	e := npy.Floats(name, shape, values)
	if e.Fortran = fortran; len(parts) == 2 {
		e.Type = ndarray.DType{Kind: ndarray.Complex, Size: 8}
	}
	return e
}

func opened(t *testing.T, key string, time TimeAxis, entries ...npy.Entry) *Recording {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stack.npz")
	testkit.Must(t, atomicfile.Write(path, func(w io.Writer) error { return npy.WriteArchive(w, entries...) }))
	r, err := Open(path, key, time)
	testkit.Must(t, err)
	t.Cleanup(r.Close)
	return r
}

var axesOf = map[TimeAxis][3]int{TimeLast: {0, 1, 2}, TimeFirst: {2, 0, 1}}

func TestEveryFormGivesTheSameSamples(t *testing.T) {
	s := &NewPhantom(PhantomSpec{Depth: 5, Width: 7, Frames: 11, Complex: true, Clutter: 40}).Stack
	for time, axes := range axesOf {
		for _, fortran := range []bool{false, true} {
			singleton := stored("iq", s, axes, fortran, 0, 1)
			singleton.Shape = slices.Concat([]int{1}, singleton.Shape[:2], []int{1}, singleton.Shape[2:])
			forms := map[string]*Recording{"whole": opened(t, "", time, stored("iq", s, axes, fortran, 0, 1)), "singleton": opened(t, "iq", time, singleton)}
			for _, names := range [][3]string{{"I", "Q", ""}, {"IData", "QData", "QData"}, {"real", "imag", ""}, {"iq_re", "iq_im", "iq_re"}} {
				forms[names[0]] = opened(t, names[2], time, stored(names[1], s, axes, fortran, 1), stored(names[0], s, axes, fortran, 0))
			}
			for name, r := range forms {
				for _, b := range []clutter.Block{{Frames: 11}, {First: 3, Frames: 4}} {
					var got clutter.Stack
					testkit.Must(t, r.Read(&got, b))
					var want []float32
					for pixel := range slices.Chunk(s.Data, 2*s.Frames) {
						want = append(want, pixel[2*b.First:][:2*b.Frames]...)
					}
					if got.Depth != 5 || !slices.Equal(got.Data, want) {
						t.Errorf("%s, time %v, Fortran %v, block %v: other samples", name, time, fortran, b)
					}
				}
			}
		}
	}
}

func TestAnAxisThatLooksLikeTimeIsNamed(t *testing.T) {
	for seed := range 6 {
		s := &NewPhantom(PhantomSpec{Depth: 20, Width: 70, Frames: 16 + 20*seed, Seed: uint64(seed), Complex: seed%2 == 0, Clutter: 40}).Stack
		parts := []int{0, 1}[:s.Parts()]
		for truth, axes := range axesOf {
			for told := range axesOf {
				said := strings.Join(opened(t, "", told, stored("s", s, axes, seed > 2, parts...)).Warnings, "")
				if told == truth && said != "" || told != truth && !strings.Contains(said, fmt.Sprint("--time-axis ", truth)) {
					t.Errorf("seed %d, time %v, read as %v: %q", seed, truth, told, said)
				}
			}
		}
		if said := opened(t, "", TimeLast, stored("s", s, [3]int{0, 2, 1}, false, parts...)).Warnings; !strings.Contains(fmt.Sprint(said), "middle") {
			t.Errorf("seed %d, time in the middle: %q", seed, said)
		}
	}
}

func TestMeasuredRecordingsRaiseNoAlarm(t *testing.T) {
	for _, name := range []string{"kidney.mat", "disk_iq.npy"} {
		r, err := Open(testkit.Measured(t, name), "", TimeLast)
		testkit.Must(t, err)
		if r.Close(); r.Warnings != nil {
			t.Errorf("%s: %q", name, r.Warnings)
		}
	}
}
