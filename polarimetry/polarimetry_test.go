package polarimetry

import (
	"slices"
	"strings"
	"testing"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func decomposed(t *testing.T, flags Flags, f *lupchipman.Frame) *Result {
	d, err := NewDecomposer(flags)
	testkit.Must(t, err)
	t.Cleanup(d.Close)
	r, err := d.Decompose(t.Context(), f)
	testkit.Must(t, err)
	return r
}

func TestBothLayoutsGiveTheReferencesMaps(t *testing.T) {
	f := phantom.Still(37, 23, 0)
	var want lupchipman.Result
	testkit.Must(t, lupchipman.Decompose(t.Context(), &want, f, lupchipman.Options{}))
	planar := decomposed(t, nil, f)
	if a := metrics.Agree(planar.Result, &want); !a.Passes() {
		t.Errorf("%+v", a)
	}
	values := make([]float32, len(f.Data))
	for i, v := range f.Data {
		values[i%f.Pixels()*16+i/f.Pixels()] = v
	}
	d, err := NewDecomposer(nil)
	testkit.Must(t, err)
	defer d.Close()
	got, err := d.DecomposePixels(t.Context(), values, 37, 23)
	if testkit.Must(t, err); got.Width != 37 || !slices.Equal(got.Plane(lupchipman.Azimuth), planar.Plane(lupchipman.Azimuth)) {
		t.Error("the layouts disagree")
	}
	if _, err := d.DecomposePixels(t.Context(), values, 37, 24); err == nil {
		t.Error("too few values were taken")
	}
}

func TestStagesLeaveTheCallersFrameAloneAndKeepItsMask(t *testing.T) {
	f := lupchipman.NewFrame(6, 4)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.LinearRetarder(30, 50))
	}
	f.Saturated = []bool{7: true, 23: false}
	before := slices.Clone(f.Data)
	r := decomposed(t, Flags{"bin": "2", "clockwise": "true"}, f)
	if azimuth := r.Plane(lupchipman.Azimuth)[1]; !slices.Equal(r.Valid, []bool{false, true, true, true, true, true}) || azimuth < 149.99 || azimuth > 150.01 {
		t.Errorf("the mask is %v, and the azimuth %g", r.Valid, azimuth)
	}
	if !slices.Equal(f.Data, before) {
		t.Error("the frame was changed")
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	for want, flags := range map[string]Flags{
		"--binning": {"binning": "2"}, "--bin": {"bin": "half"}, "lienn-rnn": {"model": "best"},
		"--tolerance": {"tolerance": "0"}, "nowhere.npz": {"weights": "nowhere.npz"}, "exact": {"refine": "1"},
	} {
		if _, err := NewDecomposer(flags); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v", flags, err)
		}
	}
}

func BenchmarkOneFrame(b *testing.B) {
	f := phantom.Still(516, 388, 0)
	values := make([]float32, len(f.Data))
	for i, v := range f.Data {
		values[i%f.Pixels()*16+i/f.Pixels()] = v
	}
	for b.Loop() {
		d, err := NewDecomposer(nil)
		testkit.Must(b, err)
		_, err = d.DecomposePixels(b.Context(), values, f.Width, f.Height)
		testkit.Must(b, err)
		d.Close()
	}
}

func TestATableOfStatesLeavesMatricesAlone(t *testing.T) {
	f := phantom.Still(16, 5, 0)
	got, want := decomposed(t, Flags{"states": "states.csv"}, f), decomposed(t, nil, f)
	if !slices.Equal(got.Plane(lupchipman.Azimuth), want.Plane(lupchipman.Azimuth)) {
		t.Error("the maps differ")
	}
}
