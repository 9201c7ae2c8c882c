package cpu

import "quasiview/internal/sys/isa"

func kernelsFor(set isa.Set) *kernels {
	return [...]*kernels{isa.Go: &kernelsGo, isa.AVX2: &kernelsAVX2, isa.AVX512: &kernelsAVX512}[set]
}
