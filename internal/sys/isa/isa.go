// Package isa says which SIMD instruction set the kernels may use.
package isa

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"
)

// Variable is the environment variable that forces an instruction set.
const Variable = "QUASIVIEW_ISA"

// Set is an instruction set for which there are kernels.
type Set uint8

// The instruction sets, slowest first.
const (
	Go Set = iota
	AVX2
	AVX512
)

var names = [...]string{Go: "go", AVX2: "avx2", AVX512: "avx512"}

func (s Set) String() string { return names[s] }

// Label is the name that people know the set by.
func (s Set) Label() string { return [...]string{Go: "plain Go", AVX2: "AVX2", AVX512: "AVX-512"}[s] }

// Available lists the sets that this processor runs, fastest first.
var Available = sync.OnceValue(available)

func available() []Set {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return []Set{Go}
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		return []Set{AVX512, AVX2, Go}
	}
	return []Set{AVX2, Go}
}

// Choose returns the set that QUASIVIEW_ISA names, or else the fastest.
// With an error it returns Go, which is always safe to run.
func Choose() (Set, error) {
	forced, available := os.Getenv(Variable), Available()
	if forced == "" {
		return available[0], nil
	}
	i := slices.Index(names[:], forced)
	if i < 0 || !slices.Contains(available, Set(i)) {
		return Go, fmt.Errorf("%s=%s is not an instruction set of this processor; unset it or choose from %v",
			Variable, forced, available)
	}
	return Set(i), nil
}
