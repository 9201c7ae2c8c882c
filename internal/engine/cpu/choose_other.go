//go:build !amd64

package cpu

import "quasiview/internal/sys/isa"

func kernelsFor(isa.Set) *kernels { return &kernelsGo }
