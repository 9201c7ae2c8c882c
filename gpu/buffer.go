//go:build cgo && !darwin

package gpu

import (
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// buffer is a shader storage buffer of 32-bit values. Offsets count values.
type buffer struct {
	binding, usage uint32
	name           uint32
	capacity       int
}

// reserve makes room for n values and binds the buffer. Growing it loses its contents.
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

func (b *buffer) write(offset int, values []float32) {
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	gl.BufferSubData(gl.SHADER_STORAGE_BUFFER, 4*offset, 4*len(values), unsafe.Pointer(&values[0]))
}

func read[T float32 | uint32](values []T, b *buffer, offset int) {
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, b.name)
	gl.GetBufferSubData(gl.SHADER_STORAGE_BUFFER, 4*offset, 4*len(values), unsafe.Pointer(&values[0]))
}
