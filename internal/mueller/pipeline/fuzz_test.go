package pipeline

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime/metrics"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// fuzzFormat reads a frame from any bytes. That may fail, but must neither
// panic nor allocate more than a file of that size can expand to.
func fuzzFormat(f *testing.F, kind format.Kind, fixtures string, seeds ...[]byte) {
	paths, _ := filepath.Glob("testdata/same/" + fixtures)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		testkit.Must(f, err)
		seeds = append(seeds, data)
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := allocated()
		s, err := capture.FromFile(format.File{ReaderAt: bytes.NewReader(data), Size: int64(len(data)), Kind: kind}, capture.Options{Size: format.Size{Height: 2, Width: 3}})
		var frame lupchipman.Frame
		if err == nil && s.Read(&frame, s.Frames-1) == nil && (frame.Width != s.Width || len(frame.Data) != 16*frame.Pixels()) {
			t.Errorf("a frame of %d values for %+v", len(frame.Data), s.Info)
		}
		if used := allocated() - before; used > 16<<20+uint64(len(data))*20000 {
			t.Errorf("%d bytes of file took %d of memory", len(data), used)
		}
	})
}

var small = phantom.Still(3, 2, 0)

func FuzzNPY(f *testing.F) {
	fuzzFormat(f, format.NPY, "*.npy", npyBytes(ndarray.Shape{2, 2, 3, 16}, true, values("rcxyt", small, small)))
}
func FuzzNPZ(f *testing.F)   { fuzzFormat(f, format.NPZ, "*.npz") }
func FuzzMAT(f *testing.F)   { fuzzFormat(f, format.MAT, "*.mat") }
func FuzzMAT73(f *testing.F) { fuzzFormat(f, format.MAT73, "*73.mat") }
func FuzzHDF5(f *testing.F)  { fuzzFormat(f, format.HDF5, "*.h5") }
func FuzzTIFF(f *testing.F)  { fuzzFormat(f, format.TIFF, "*.tif") }
func FuzzCOD(f *testing.F) {
	fuzzFormat(f, format.COD, "*.cod", ndarray.Bytes(small.Data), make([]byte, 560+384))
}
func FuzzCMMI(f *testing.F) {
	fuzzFormat(f, format.CMMI, "*.cmmi", cmmiBytes(small, []float32{1}, nil))
}
