package hdf5

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

// The fixtures are from h5py 3.7. These two hold the same, with either libver.
var versions = []string{"earliest.h5", "latest.h5"}

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	testkit.Must(t, err)
	return data
}

func datasets(t *testing.T, data []byte) map[string]ndarray.Array {
	arrays, err := Open(bytes.NewReader(data), int64(len(data)))
	testkit.Must(t, err)
	named := map[string]ndarray.Array{}
	for _, a := range arrays {
		named[a.Name] = a
	}
	return named
}

func contents(a ndarray.Array, offset int64) ([]byte, error) {
	r, err := a.Open(offset)
	if err != nil {
		return nil, err
	}
	data := make([]byte, a.Bytes()-offset)
	return data, ndarray.ReadFull(r, data)
}

func expect(t *testing.T, a ndarray.Array, want ...float32) {
	t.Helper()
	if got := testkit.Values(t, a); !slices.Equal(got, want) {
		t.Errorf("%s holds %v, want %v", a.Name, got, want)
	}
}

func TestEveryStorageGivesTheSameRamp(t *testing.T) {
	for _, version := range versions {
		ramps := 0
		for name, a := range datasets(t, fixture(t, version)) {
			if !strings.HasPrefix(name, "ramp/") {
				continue
			}
			ramps++
			want := make([]float32, a.Shape.Len())
			for i := range want {
				want[i] = float32(i % 101)
			}
			expect(t, a, want...)
			all, err := contents(a, 0)
			testkit.Must(t, err)
			for offset := a.Bytes() - 1; offset > 0; offset -= 13 {
				if rest, err := contents(a, offset); err != nil || !bytes.Equal(rest, all[offset:]) {
					t.Fatalf("%s in %s differs from byte %d on: %v", name, version, offset, err)
				}
			}
		}
		if ramps != 12 {
			t.Errorf("%s has %d ramps", version, ramps)
		}
	}
}

func TestFillValuesBoolsAndPairs(t *testing.T) {
	for _, version := range versions {
		d := datasets(t, fixture(t, version))
		expect(t, d["partly"], 7, 7, 7, 1, 2, 7)
		expect(t, d["unwritten"], -3, -3)
		expect(t, d["pairs"], 1, 3)
		expect(t, *d["pairs"].Imaginary, 2, 4)
		for name, want := range map[string][]byte{"mask": {1, 0, 1}, "complex": ndarray.Bytes([]complex64{1 + 2i, 3 + 4i})} {
			if got, err := contents(d[name], 0); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s holds %v: %v", name, got, err)
			}
		}
		if d["mask"].Type.Kind != ndarray.Bool || d["complex"].Type.String() != "complex64" || d["ramp/matrices"].Shape.String() != "(3, 5, 4, 4)" {
			t.Errorf("%s has wrong types", version)
		}
	}
}

func TestPagedIndexesAndLargeGroups(t *testing.T) {
	d := datasets(t, fixture(t, "paged.h5"))
	expect(t, d["fixed"], append(make([]float32, 2098), 1, 2)...)
	expect(t, d["extensible"], append(make([]float32, 139998), 1, 2)...)
	if len(d) != 63 {
		t.Errorf("found %d datasets", len(d))
	}
}

func TestTheRestIsRefusedByName(t *testing.T) {
	for _, version := range versions {
		d := datasets(t, fixture(t, version))
		for name, cause := range map[string]string{
			"lzf": "LZF", "words": "strings", "records": "records", "external": "external files", "link": "another file", "virtual": "virtual dataset",
		} {
			testkit.Fails(t, d[name].CheckSize(), `"`+name+`"`, cause)
		}
	}
}

type countingReader struct {
	io.ReaderAt
	bytes atomic.Int64
}

func (c *countingReader) ReadAt(p []byte, at int64) (int, error) {
	c.bytes.Add(int64(len(p)))
	return c.ReaderAt.ReadAt(p, at)
}

// Each chunk spans all nine frames, which are the fastest axis and too large for memory.
func TestChunksThatSpanFramesAreReadOnce(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	data := fixture(t, "frames.h5")
	file := &countingReader{ReaderAt: bytes.NewReader(data)}
	arrays, err := Open(file, int64(len(data)))
	testkit.Must(t, err)
	for _, index := range []int{8, 0, 3} {
		r, err := arrays[0].Open(0)
		testkit.Must(t, err)
		strand, _ := r.(ndarray.Interleaved).Strand(9, index)
		if frame, err := io.ReadAll(strand); err != nil || !bytes.Equal(frame, bytes.Repeat([]byte{byte(index)}, 1e6)) {
			t.Errorf("frame %d is wrong: %v", index, err)
		}
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 || file.bytes.Load() > int64(len(data)) {
		t.Errorf("read %d bytes of %d, and left %v", file.bytes.Load(), len(data), left)
	}
}

// With the newer structures and Fletcher's sum, every byte of a dataset is guarded.
func TestDamageNeverChangesGuardedValues(t *testing.T) {
	data := fixture(t, "latest.h5")
	want, err := contents(datasets(t, data)["ramp/filtered"], 0)
	testkit.Must(t, err)
	for at := 512; at < len(data); at += 23 {
		data[at] ^= 4
		if arrays, err := Open(bytes.NewReader(data), int64(len(data))); err == nil {
			a := arrays[slices.IndexFunc(arrays, func(a ndarray.Array) bool { return a.Name == "ramp/filtered" })]
			if got, err := contents(a, 0); err == nil && !bytes.Equal(got, want) {
				t.Errorf("damage at byte %d went unnoticed", at)
			}
		}
		data[at] ^= 4
	}
	if _, err := Open(bytes.NewReader(data), int64(len(data)-1)); !errors.Is(err, ndarray.ErrTruncated) {
		t.Errorf("a short file gives %v", err)
	}
}

// FuzzStructures ignores checksums, which would keep changes from the newer structures.
func FuzzStructures(f *testing.F) {
	for _, name := range append(versions, "paged.h5") {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		group, err := root(bytes.NewReader(data), int64(len(data)), func([]byte, uint32) bool { return true })
		if err != nil {
			return
		}
		arrays, _ := group.arrays()
		for _, a := range arrays {
			if a.CheckSize() != nil || a.Bytes() > 1<<12 {
				_, _ = a.Open(0)
				continue
			}
			first, err1 := contents(a, 0)
			second, err2 := contents(a, 0)
			if cmp.Or(err1, err2) == nil && !bytes.Equal(first, second) {
				t.Errorf("%s reads differently the second time", a.Name)
			}
		}
	})
}
