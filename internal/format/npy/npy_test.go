package npy_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	peer "codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npz"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/testkit"
)

var six = []float32{1, -2, 3.5, 4, 5, 6}

func archive(t testing.TB) []byte {
	var file bytes.Buffer
	testkit.Must(t, npy.WriteArchive(&file, npy.Floats("a", ndarray.Shape{2, 3}, six), npy.String("meta", "Probe ä")))
	return file.Bytes()
}

func TestAnotherLibraryReadsOurArchives(t *testing.T) {
	file := archive(t)
	r, err := npz.NewReader(bytes.NewReader(file), int64(len(file)))
	testkit.Must(t, err)
	var got []float32
	testkit.Must(t, r.Read("a.npy", &got))
	if !slices.Equal(got, six) || !slices.Equal(r.Header("a.npy").Descr.Shape, []int{2, 3}) {
		t.Errorf("read %v", got)
	}
}

func TestWeReadAnotherLibrarysArrays(t *testing.T) {
	for _, values := range []any{[]int8{1, 2}, []uint16{1, 2}, []int32{1, 2}, []uint64{1, 2}, []float32{1, 2}, []float64{1, 2}} {
		var file bytes.Buffer
		testkit.Must(t, peer.Write(&file, values))
		a, err := npy.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
		testkit.Must(t, err)
		if got, err := ndarray.Values[float64](a); err != nil || !slices.Equal(got, []float64{1, 2}) {
			t.Errorf("%T: %v, %v", values, got, err)
		}
		a, err = npy.Open(bytes.NewReader(file.Bytes()), int64(file.Len()-1))
		if err = errors.Join(err, a.CheckSize()); !errors.Is(err, ndarray.ErrTruncated) {
			t.Errorf("%T, a byte short: %v", values, err)
		}
	}
}

func TestTextSurvivesAndAFlippedBitIsNoticed(t *testing.T) {
	file := archive(t)
	arrays, err := npy.OpenArchive(bytes.NewReader(file), int64(len(file)))
	testkit.Must(t, err)
	if text, err := npy.Text(arrays[1]); text != "Probe ä" {
		t.Errorf("text %q, %v", text, err)
	}
	file[bytes.Index(file, ndarray.Bytes(six))] ^= 1
	_, err = ndarray.Values[float32](arrays[0])
	testkit.Fails(t, err, "damaged")
}
