package cpu

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// BenchmarkMix reduces 64 states of a clinical frame, beside one copy of them.
func BenchmarkMix(b *testing.B) {
	set, _ := isa.Choose()
	sum, peaks := lupchipman.NewFrame(516, 388), make([]float32, 516*388)
	var groups, copies [4]*lupchipman.Frame
	for i := range groups {
		groups[i], copies[i] = phantom.Still(516, 388, i), phantom.Still(516, 388, 0)
	}
	mixer := NewMixer(mat.NewDiagDense(16, slices.Repeat([]float64{0.5}, 16)))
	for name, work := range map[string]func(i int){
		"copy": func(i int) { copy(copies[i].Data, groups[i].Data) }, "reduce": func(i int) { mixer.Add(set, sum, groups[i], peaks, i == 0) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range groups {
					work(i)
				}
			}
		})
	}
}
