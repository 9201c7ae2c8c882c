package tiff

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(data []byte) (ndarray.Array, []float32, error) {
	a, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return a, nil, err
	}
	values, err := ndarray.Values[float32](a)
	return a, values, err
}

const (
	twoFrames = "(2, 16, 2, 3)"
	byColumns = "m11 m21 m31 m41 m12 m22 m32 m42 m13 m23 m33 m43 m14 m24 m34 m44"
)

// The fixtures, from tifffile and Pillow, count 0, 1, 2, … when rightly arranged.
var stacks = map[string]struct{ shape, labels string }{
	"tc.ome.tif":        {twoFrames, byColumns},
	"ct.ome.tif":        {twoFrames, byColumns},
	"zt.ome.tif":        {twoFrames, ""},
	"series.ome.tif":    {twoFrames, ""},
	"series.tif":        {twoFrames, ""},
	"named_axes.tif":    {twoFrames, ""},
	"one_directory.tif": {twoFrames, ""},
	"imagej.tif":        {twoFrames, byColumns},
	"page_names.tif":    {"(16, 2, 3)", byColumns}, // after a thumbnail, and with white as zero
	"packbits.tif":      {"(32, 2, 3)", ""},
}

func TestStacksComeFrameByFrame(t *testing.T) {
	for name, want := range stacks {
		a, values, err := read(fixture(t, name))
		if err != nil || a.Shape.String() != want.shape || strings.Join(a.Labels, " ") != want.labels {
			t.Errorf("%s: %v, %v, %v", name, a.Shape, a.Labels, err)
		}
		for i, v := range values {
			if v != float32(i) {
				t.Errorf("%s: value %d is %v", name, i, v)
				break
			}
		}
	}
}

func TestOMEPlacesPagesByTheirDirectories(t *testing.T) {
	const swapped = `<OME><Image><Pixels DimensionOrder="XYCZT" SizeC="16" SizeZ="1" SizeT="2">
		<TiffData IFD="16" PlaneCount="16"/><TiffData IFD="0" FirstT="1" PlaneCount="16"/></Pixels></Image></OME>`
	data := fixture(t, "tc.ome.tif")
	text := data[bytes.Index(data, []byte("<?xml")) : bytes.Index(data, []byte("</OME>"))+len("</OME>")]
	copy(text, fmt.Sprintf("%-*s", len(text), swapped))
	if _, values, err := read(data); err != nil || values[0] != 96 || values[96] != 0 {
		t.Error(values, err)
	}
}

func TestSixteenFramesAreNotTakenForChannels(t *testing.T) {
	for _, a := range []axes{{{name: 'T', length: 16}, {name: 'C', length: 12}}, {{name: 'C', length: 12}, {name: 'T', length: 16}}} {
		if shape, _ := a.arrange(); !slices.Equal(shape, ndarray.Shape{16, 12}) {
			t.Errorf("%v: %v", a, shape)
		}
	}
}

func TestFourByFourPagesKeepTheirOrder(t *testing.T) {
	shape, pages := axes{{name: 'C', length: 4}, {name: 'Z', length: 4}, {name: 'T', length: 2}}.arrange()
	if !slices.Equal(shape, ndarray.Shape{2, 4, 4}) || pages[1] != 2 || pages[4] != 8 || pages[16] != 1 {
		t.Error(shape, pages)
	}
}

func TestWhatWouldBeMisreadIsRefused(t *testing.T) {
	_, _, err := read(fixture(t, "calibrated.tif"))
	testkit.Fails(t, err, "offset")
	data := fixture(t, "one_directory.tif")
	_, _, err = read(data[:len(data)-20])
	testkit.Fails(t, err, "truncated")
}

func FuzzOpen(f *testing.F) {
	for name := range stacks {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if a, values, err := read(data); err == nil && len(values) != a.Shape.Len() {
			t.Errorf("%d values for %v", len(values), a.Shape)
		}
	})
}
