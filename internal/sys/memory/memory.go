// Package memory sizes the large buffers that hold frames and results, and says
// beforehand whether there is room for them.
package memory

import "unsafe"

const hugePage = 2 << 20

// Resized returns n elements, in the memory of s if that is large enough. They
// do not keep s's values. Where the caller did not ask Require and a limit of
// the process is in the way, it panics, which unlike the runtime's failure can
// be recovered from.
func Resized[T bool | float32 | float64 | uint8 | uint32](s []T, n int) []T {
	if cap(s) >= n {
		return s[:n]
	}
	size := n * int(unsafe.Sizeof(s[0]))
	if err := fit(int64(size), 0, processLimits); err != nil {
		panic(err)
	}
	if s = make([]T, n); size >= hugePage {
		// Faulting a frame in, a small page at a time, takes longer than decomposing it.
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
