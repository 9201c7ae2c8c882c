package pipeline

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/mueller/noise"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func noisy(seed uint64) *lupchipman.Frame {
	random, f := rand.New(rand.NewPCG(seed, 0)), phantom.Still(64, 48, 0)
	for i := range f.Data {
		f.Data[i] += 0.01 * float32(random.NormFloat64())
	}
	return f
}

func TestAnAverageIsTheSameHoweverItIsReached(t *testing.T) {
	t.Chdir(t.TempDir())
	var (
		frames    []*lupchipman.Frame
		want, got prepare.Frame
	)
	o := with(t, "average=3 denoise")
	feed := &Opener{Options: o}
	for i := range 6 {
		frames = append(frames, noisy(uint64(i)))
		_, err := feed.ReadFile(&want, picture(t, fmt.Sprintf("feed/%d.npy", i), frames[i]))
		testkit.Must(t, err)
	}
	for path, order := range map[string][]int{testkit.WriteFrames(t, "all.npy", frames...): {0, 1, 2, 3, 4, 5}, "feed": {5}, "./all.npy": {5, 1, 3, 5}} {
		c, err := Open(path, o)
		testkit.Must(t, err)
		for _, index := range order {
			testkit.Must(t, c.Read(&got, index))
		}
		c.Close()
		same(t, fmt.Sprint(order), &got.Frame, &want.Frame, 1e-6)
	}
	_, err := feed.ReadFile(&got, picture(t, "other/0.npy", frames[0]))
	testkit.Must(t, err)
	alone, _ := readFrame(t, "other/0.npy", o, 0)
	same(t, "another folder's first frame", &got.Frame, alone, 0)
}

func TestASteadyStreamAllocatesNothing(t *testing.T) {
	chain, _, err := with(t, "average=3 denoise mirror").Prepare.Start(format.Size{Height: 194, Width: 258})
	testkit.Must(t, err)
	var f prepare.Frame
	source, deviations := phantom.Still(258, 194, 0), make([]float32, 258*194)
	next := func() {
		f.Resize(258, 194)
		copy(f.Data, source.Data)
		chain.Apply(&f)
		noise.AzimuthUncertainty(deviations, &f.Frame, f.Noise)
	}
	for range 5 {
		next()
	}
	if allocations := testing.AllocsPerRun(20, next); allocations > 0 {
		t.Errorf("%g allocations a frame", allocations)
	}
}
