// Package memory sizes the large buffers that hold frames and results.
package memory

import (
	"fmt"
	"os"
	"strings"
	"unsafe"
)

const hugePage = 2 << 20

// Resized returns n elements, in the memory of s if that is large enough. They
// do not keep s's values.
func Resized[T bool | float32 | float64 | uint8 | uint32](s []T, n int) []T {
	if cap(s) >= n {
		return s[:n]
	}
	s = make([]T, n)
	if size := n * int(unsafe.Sizeof(s[0])); size >= hugePage {
		// Faulting a frame in, a small page at a time, takes longer than decomposing it.
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// Free is the bytes that can be had without swapping, or zero where the
// system does not say.
func Free() int64 {
	info, _ := os.ReadFile("/proc/meminfo")
	_, line, _ := strings.Cut(string(info), "MemAvailable:")
	var kB int64
	_, _ = fmt.Sscan(line, &kB)
	return kB << 10
}
