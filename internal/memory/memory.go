// Package memory sizes the large buffers that hold frames and results.
package memory

import "quasiview/internal/ndarray"

const hugePage = 2 << 20

// Resized returns n elements, in the memory of s if that is large enough. They
// do not keep s's values.
func Resized[T ndarray.Element](s []T, n int) []T {
	if cap(s) >= n {
		return s[:n]
	}
	s = make([]T, n)
	if data := ndarray.Bytes(s); len(data) >= hugePage {
		// Faulting a frame in, a small page at a time, takes longer than decomposing it.
		preferHugePages(data)
	}
	return s
}
