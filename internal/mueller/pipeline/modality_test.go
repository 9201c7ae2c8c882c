package pipeline

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func stackFile(t *testing.T, shape ndarray.Shape, value func(i int) float64) string {
	values := make([]float32, shape.Len())
	for i := range values {
		values[i] = float32(value(i))
	}
	return testkit.WriteArray(t, filepath.Join(t.TempDir(), "stack.npy"), shape, values)
}

func TestMatricesAreNeverUltrasound(t *testing.T) {
	m := lupchipman.LinearRetarder(20, 50).Mul(lupchipman.LinearDiattenuator(70, 0.2))
	for _, c := range []struct {
		shape                 ndarray.Shape
		stride, rows, columns int
	}{
		{ndarray.Shape{4, 4, 90}, 90, 4, 4}, {ndarray.Shape{90, 4, 4}, 1, 4, 4}, {ndarray.Shape{5, 7, 16}, 1, 4, 4},
		{ndarray.Shape{16, 5, 7}, 35, 4, 4}, {ndarray.Shape{5, 7, 12}, 1, 3, 4}, {ndarray.Shape{9, 5, 7}, 35, 3, 3},
	} {
		path := stackFile(t, c.shape, func(i int) float64 {
			e := i / c.stride % (c.rows * c.columns)
			return m[e/c.columns][e%c.columns]
		})
		if is, doubt := (Options{}).Classify(path); is || doubt != nil {
			t.Errorf("%v: %v, %v", c.shape, is, doubt)
		}
		_, err := Options{Ultrasound: true}.OpenRecording(path)
		testkit.Fails(t, err, "stack.npy", "physical as Mueller matrices")
	}
}

func TestAnUnclearStackIsAQuestion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	speckle := make([]float64, 20*30)
	for p := range speckle {
		speckle[p] = random.NormFloat64()
	}
	echo := func(frames int, f func(float64) float64) string {
		return stackFile(t, ndarray.Shape{20, 30, frames}, func(i int) float64 { return f(speckle[i/frames] + 0.01*random.NormFloat64()) })
	}
	signed := func(v float64) float64 { return v }
	raw := stackFile(t, ndarray.Shape{20, 30, 36}, func(i int) float64 { return (100 + speckle[i/36]) * (1.2 + math.Cos(float64(i%36))) })
	for i, c := range []struct {
		path          string
		guess, unsure bool
	}{
		{echo(40, signed), true, false}, {echo(40, math.Abs), true, false},
		{echo(16, signed), false, true}, {echo(16, math.Abs), false, true}, {raw, true, true},
	} {
		if is, doubt := (Options{}).Classify(c.path); is != c.guess || (doubt != nil) != c.unsure {
			t.Errorf("case %d: %v, %v", i, is, doubt)
		}
		for answer, want := range map[string]bool{"yes": true, "no": false} {
			o, err := Options{}.With(UltrasoundSetting, answer)
			testkit.Must(t, err)
			if is, doubt := o.Classify(c.path); is != want || doubt != nil {
				t.Errorf("case %d, answered %s: %v, %v", i, answer, is, doubt)
			}
		}
	}
}
