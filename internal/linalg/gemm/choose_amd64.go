package gemm

import "quasiview/internal/sys/isa"

var (
	kernels32 = [...]kernel[float32]{
		isa.Go:     plainKernel[float32](),
		isa.AVX2:   {width: 16, run: blockFloat32AVX2},
		isa.AVX512: {width: 64, run: blockFloat32AVX512},
	}
	kernels64 = [...]kernel[float64]{
		isa.Go:     plainKernel[float64](),
		isa.AVX2:   {width: 8, run: blockFloat64AVX2},
		isa.AVX512: {width: 32, run: blockFloat64AVX512, narrow: &kernel[float64]{width: 16, run: narrowBlockFloat64AVX512}},
	}
)

func kernelFor[T Float](set isa.Set) kernel[T] {
	if k, single := any(&kernels32[set]).(*kernel[T]); single {
		return *k
	}
	return *any(&kernels64[set]).(*kernel[T])
}

var rowKernelSets = [...]rowKernels{
	isa.Go:     plainRowKernels,
	isa.AVX2:   {widenAVX2, narrowAVX2, updateDotAVX2, addSwishAVX2, unzipAVX2},
	isa.AVX512: {widenAVX512, narrowAVX512, updateDotAVX512, addSwishAVX512, unzipAVX512},
}

func rowKernelsFor(set isa.Set) *rowKernels { return &rowKernelSets[set] }
