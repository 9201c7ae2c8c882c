//go:build cgo && !nogl && !darwin

package gpu

import (
	"cmp"
	"errors"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// buffer is a shader storage buffer. It is filled and read through a mapping,
// so that one transfer carries all planes, and so that the driver never holds
// the caller's memory.
type buffer struct {
	binding, usage uint32
	name           uint32
	capacity       int // in bytes
	mapped         bool
}

// unmap hands the buffer back to the driver.
func (b *buffer) unmap() error {
	if !b.mapped {
		return nil
	}
	b.mapped = false
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	if !gl.UnmapBuffer(gl.SHADER_STORAGE_BUFFER) {
		return errors.New("the driver lost a buffer's contents")
	}
	return nil
}

// reserve makes room and binds the buffer. Growing it loses its contents.
func (b *buffer) reserve(bytes int) error {
	if b.name == 0 {
		gl.GenBuffers(1, &b.name)
	}
	if err := b.unmap(); err != nil { // The last frame may have left it mapped.
		return err
	}
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	if bytes > b.capacity {
		b.capacity = 0
		gl.BufferData(gl.SHADER_STORAGE_BUFFER, bytes, nil, b.usage)
		if err := check(); err != nil {
			return err
		}
		b.capacity = bytes
	}
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, b.binding, b.name)
	return nil
}

type value interface{ float32 | float64 }

// writable makes room for n values, which are uploaded when b is unmapped.
func writable[T value](b *buffer, n int) ([]T, error) {
	if err := b.reserve(n * int(unsafe.Sizeof(T(0)))); err != nil {
		return nil, err
	}
	return mapping[T](b, n, gl.MAP_WRITE_BIT|gl.MAP_INVALIDATE_RANGE_BIT)
}

// readable reads back the first n values, which last until b is unmapped.
func readable[T value](b *buffer, n int) ([]T, error) {
	gl.MemoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT)
	return mapping[T](b, n, gl.MAP_READ_BIT)
}

func mapping[T value](b *buffer, n int, access uint32) ([]T, error) {
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	start := gl.MapBufferRange(gl.SHADER_STORAGE_BUFFER, 0, n*int(unsafe.Sizeof(T(0))), access)
	if b.mapped = start != nil; !b.mapped {
		return nil, cmp.Or(check(), errors.New("the driver cannot map a buffer"))
	}
	return unsafe.Slice((*T)(start), n), check()
}
