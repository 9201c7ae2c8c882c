package noise

import (
	"testing"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

func BenchmarkDenoise(b *testing.B) {
	source, f, denoiser := phantom.Still(516, 388, 0), lupchipman.NewFrame(516, 388), &Denoiser{Strength: 1}
	var m Model
	for b.Loop() {
		copy(f.Data, source.Data)
		m.Reset()
		denoiser.Apply(isa.Available()[0], f, &m)
	}
}
