package cpu_test

import (
	"slices"
	"testing"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

func TestKernelsWriteOnlyTheirOwnPlanes(t *testing.T) {
	const guard, pad = -123, 100
	for _, set := range isa.Available() {
		for _, pixels := range []int{1, 63, 64, 65, 4097} {
			f, size := phantom.Random(pixels, 1, 1), len(lupchipman.Maps())*pixels
			input, memory := slices.Clone(f.Data), slices.Repeat([]float32{guard}, size+2*pad)
			r := lupchipman.Result{Data: memory[pad:]}
			testkit.Must(t, cpu.New(set).Decompose(t.Context(), &r, f, lupchipman.Options{}))
			for i, v := range memory {
				if (v == guard) != (i < pad || i >= pad+size) {
					t.Fatalf("%v, %d pixels: value %d is %g", set, pixels, i-pad, v)
				}
			}
			if !slices.Equal(input, f.Data) {
				t.Errorf("%v changed its input", set)
			}
		}
	}
}

func TestASteadyStreamAllocatesNothing(t *testing.T) {
	method, err := weights.Library{}.Method(quasisvd.LieNNRNN, 3)
	testkit.Must(t, err)
	e, f, r, ctx := cpu.New(isa.Available()[0]), phantom.Still(130, 100, 0), new(lupchipman.Result), t.Context()
	if n := testing.AllocsPerRun(20, func() { testkit.Must(t, e.Decompose(ctx, r, f, lupchipman.Options{Method: method})) }); n != 0 {
		t.Errorf("%g allocations a frame", n)
	}
}
