package matfile

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

func arraysIn(t *testing.T, data []byte) []ndarray.Array {
	arrays, err := Open(bytes.NewReader(data), int64(len(data)))
	testkit.Must(t, err)
	return arrays
}

// The struct also has text and an empty array. Each cell holds its row and column.
func TestBothVersionsGiveTheSameVariables(t *testing.T) {
	want := []string{
		"s.c{1,1} (1, 2) [1 1]", "s.c{2,1} (1, 2) [2 1]", "s.c{1,2} (1, 2) [1 2]", "s.c{2,2} (1, 2) [2 2]",
		"s.c{1,3} (1, 2) [1 3]", "s.c{2,3} (1, 2) [2 3]", "x (2, 3) [0 1 2 3 4 5]",
	}
	for _, path := range []string{"testdata/v7.mat", "testdata/v73.mat"} {
		data, err := os.ReadFile(path)
		testkit.Must(t, err)
		var got []string
		for _, a := range arraysIn(t, data) {
			got = append(got, fmt.Sprintf("%s %v %v", a.Name, a.Shape, testkit.Values(t, a)))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s holds %q", path, got)
		}
	}
}

func TestNarrowStorageKeepsItsClass(t *testing.T) {
	const classUint16 = 11
	for class, want := range map[int]ndarray.DType{classDouble: {Kind: ndarray.Float, Size: 8}, classUint16: {Kind: ndarray.Uint, Size: 2}, classUint8: {}} {
		var file bytes.Buffer
		testkit.Must(t, Write(&file))
		file.Write(tagged(miMatrix, slices.Concat(
			tagged(miUint32, words(class, 0)), tagged(miInt32, words(1, 2)), tagged(miInt8, []byte("x")), tagged(miUint8, []byte{1, 255}))))
		if a := arraysIn(t, file.Bytes())[0]; a.Class != want || a.Type.String() != "uint8" {
			t.Errorf("class %d is %v, stored as %v", class, a.Class, a.Type)
		}
	}
}

func TestMATLABsOwnFile(t *testing.T) {
	data, err := os.ReadFile(testkit.Measured(t, "mat73/testfile1.mat"))
	testkit.Must(t, err)
	arrays := arraysIn(t, data)
	a := arrays[slices.IndexFunc(arrays, func(a ndarray.Array) bool { return a.Name == "data.arr_two_three" })]
	if got := fmt.Sprint(a.Shape, testkit.Values(t, a)); got != "(3, 2) [1 2 3 4 5 6]" || len(arrays) != 28 {
		t.Errorf("%s among %d arrays", got, len(arrays))
	}
}
