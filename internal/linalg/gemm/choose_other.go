//go:build !amd64

package gemm

import "quasiview/internal/sys/isa"

func kernelFor[T Float](isa.Set) kernel[T] { return plainKernel[T]() }

func rowKernelsFor(isa.Set) *rowKernels { return &plainRowKernels }
