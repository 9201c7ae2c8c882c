//go:build cgo && !darwin

package gpu

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"quasiview/internal/format/ndarray"
)

// buffer is a shader storage buffer whose sizes and offsets count 32-bit words.
type buffer struct {
	binding, usage uint32
	name           uint32
	capacity       int
}

// reserve makes room for n words and binds the buffer. Growing it loses its contents.
func (b *buffer) reserve(n int) {
	if b.name == 0 {
		gl.GenBuffers(1, &b.name)
	}
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	if n > b.capacity {
		gl.BufferData(gl.SHADER_STORAGE_BUFFER, 4*n, nil, b.usage)
		b.capacity = n
	}
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, b.binding, b.name)
}

type value interface{ float32 | float64 | uint32 }

func write[T value](b *buffer, offset int, values []T) {
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	gl.BufferSubData(gl.SHADER_STORAGE_BUFFER, 4*offset, len(ndarray.Bytes(values)), unsafe.Pointer(&values[0]))
}

func read[T value](values []T, b *buffer, offset int) {
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	gl.GetBufferSubData(gl.SHADER_STORAGE_BUFFER, 4*offset, len(ndarray.Bytes(values)), unsafe.Pointer(&values[0]))
}
