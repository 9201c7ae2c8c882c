// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Fails demands an error that mentions each of the words.
func Fails(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one about %q", words)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error %q does not mention %q", err, word)
		}
	}
}

// Near demands that got is within tolerance of want. NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g ± %g", what, got, want, tolerance)
	}
}

// Eventually waits for a condition. The limit only keeps a failure from hanging.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Measured returns the path of a file of measured data, or skips the test.
func Measured(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("QUASIVIEW_TESTDATA")
	if dir == "" {
		t.Skip("skipped: QUASIVIEW_TESTDATA does not name the folder of measured data")
	}
	return filepath.Join(dir, name)
}

// WriteFrames stores frames as an (H, W, 4, 4) or (T, H, W, 4, 4) .npy file.
func WriteFrames(t testing.TB, path string, frames ...*lupchipman.Frame) string {
	t.Helper()
	shape := ndarray.Shape{frames[0].Height, frames[0].Width, 4, 4}
	if len(frames) > 1 {
		shape = slices.Insert(shape, 0, len(frames))
	}
	var values []float32
	for _, f := range frames {
		for i := range f.Data {
			values = append(values, f.Data[i%16*f.Pixels()+i/16])
		}
	}
	return WriteArray(t, path, shape, values)
}

// WriteArray stores values as a .npy file and returns its path.
func WriteArray(t testing.TB, path string, shape ndarray.Shape, values []float32) string {
	t.Helper()
	Must(t, atomicfile.Write(path, func(w io.Writer) error { return npy.Write(w, npy.Floats("", shape, values)) }))
	return path
}

// Archive returns the arrays of a .npz file by name.
func Archive(t testing.TB, path string) map[string]ndarray.Array {
	t.Helper()
	data, err := os.ReadFile(path)
	Must(t, err)
	list, err := npy.OpenArchive(bytes.NewReader(data), int64(len(data)))
	Must(t, err)
	arrays := map[string]ndarray.Array{}
	for _, a := range list {
		arrays[a.Name] = a
	}
	return arrays
}

// Values reads a real array.
func Values(t testing.TB, a ndarray.Array) []float32 {
	t.Helper()
	values, err := ndarray.Values[float32](a)
	Must(t, err)
	return values
}

// SoakTime is how long an endurance test runs: QUASIVIEW_SOAK, or a few seconds.
func SoakTime(t testing.TB) time.Duration {
	t.Helper()
	duration, err := time.ParseDuration(cmp.Or(os.Getenv("QUASIVIEW_SOAK"), "10s"))
	Must(t, err)
	return duration
}
