package saved

import (
	"errors"
	"io"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func archive(t *testing.T, entries ...npy.Entry) string {
	path := filepath.Join(t.TempDir(), "MM.npz")
	testkit.Must(t, atomicfile.Write(path, func(w io.Writer) error { return npy.WriteArchive(w, entries...) }))
	return path
}

func TestHORAOsMapsOpenUnlessThereAreMatrices(t *testing.T) {
	shape, mask := ndarray.Shape{2, 3}, []bool{true, false, true, true, true, true}
	azimuth, retardance := npy.Doubles("azimuth", shape, []float64{1, 2, 3, 4, 5, 6}), npy.Doubles("linR", shape, []float64{9, 8, 7, 6, 5, 4})
	r, err := Open(archive(t, azimuth, retardance, npy.Bools("Msk", shape, mask)))
	testkit.Must(t, err)
	defer r.Close()
	d, err := r.Read(0)
	testkit.Must(t, err)
	if d.Width != 3 || r.Meta != nil || !slices.Equal(d.Valid, mask) || d.Plane(lupchipman.LinearRetardance)[1] != 8 ||
		!math.IsNaN(float64(d.Plane(lupchipman.Depolarization)[0])) {
		t.Errorf("read %+v", d.Result)
	}
	matrices := npy.Floats("nM", ndarray.Shape{2, 3, 16}, phantom.Still(3, 2, 0).Data)
	if _, err := Open(archive(t, azimuth, retardance, matrices)); !errors.Is(err, ErrNoMaps) {
		t.Errorf("a capture gives %v", err)
	}
	if _, err := Open(archive(t, azimuth, retardance, npy.Bools("Msk", ndarray.Shape{3, 2}, mask))); err == nil || errors.Is(err, ErrNoMaps) {
		t.Errorf("a mask of another shape gives %v", err)
	}
}

func TestEveryFormatGivesItsMapsBack(t *testing.T) {
	frames := []*lupchipman.Frame{phantom.Still(40, 30, 0), phantom.Still(40, 30, 20), phantom.Still(40, 30, 40)}
	c, err := pipeline.Open(testkit.WriteFrames(t, filepath.Join(t.TempDir(), "scan.npy"), frames...), pipeline.Options{})
	testkit.Must(t, err)
	defer c.Close()
	for _, name := range []string{"maps.npz", "maps.mat", "maps.tif"} {
		for frame, count := range map[int]int{export.AllFrames: 3, 2: 1} {
			path := filepath.Join(t.TempDir(), name)
			job := export.Job{Frame: frame, Format: export.FormatOf(name), Recipe: pipeline.Recipe{Engine: engine.CPU, Options: pipeline.Options{Maps: extra.All}, Factors: true}}
			_, err := job.Run(t.Context(), c, path, nil)
			testkit.Must(t, err)
			var f prepare.Frame
			testkit.Must(t, c.Read(&f, 2))
			want := &render.Decomposition{Result: new(lupchipman.Result), Source: &extra.Source{Frame: &f}}
			_, err = job.Decompose(t.Context(), want.Result, &f.Frame, job.Recipe, nil)
			job.Close()
			testkit.Must(t, err)

			r, err := Open(path)
			testkit.Must(t, err)
			got, err := r.Read(count - 1)
			r.Close()
			testkit.Must(t, err)
			if r.Info.Frames != count || got.Width != 40 || r.Meta == nil || r.Meta.Source != c.Info.Path || !slices.Equal(got.Valid, want.Valid) {
				t.Fatalf("%s of %d frames is %+v, with the meta %+v", name, count, r.Info, r.Meta)
			}
			for _, q := range render.Stored(extra.All) {
				if slices.Compare(got.Field(q).Values, want.Field(q).Values) != 0 { // NaN equals NaN here.
					t.Errorf("%s of %d frames has another %s", name, count, q.Info().Key)
				}
			}
		}
	}
}
