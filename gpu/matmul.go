//go:build cgo && !darwin

package gpu

import (
	"cmp"

	"github.com/go-gl/gl/v4.3-core/gl"

	"quasiview/internal/linalg/gemm"
	"quasiview/shaders"
)

// MulAdd adds a·b to c, in double precision. The rows of c must be contiguous.
func (e *Engine) MulAdd(c, a, b gemm.Matrix[float64]) error {
	// Halve the product until each matrix fits a buffer and the dispatch is short.
	const maxDepth = 512
	limit := int(e.info.MaxBuffer / 8)
	switch {
	case a.Cols > maxDepth || len(b.Data) > limit && a.Cols > 1:
		half := a.Cols / 2
		return cmp.Or(e.MulAdd(c, a.ColRange(0, half), b.RowRange(0, half)), e.MulAdd(c, a.ColRange(half, a.Cols), b.RowRange(half, a.Cols)))
	case max(len(a.Data), len(c.Data)) > limit && c.Rows > 1:
		half := c.Rows / 2
		return cmp.Or(e.MulAdd(c.RowRange(0, half), a.RowRange(0, half), b), e.MulAdd(c.RowRange(half, c.Rows), a.RowRange(half, c.Rows), b))
	}
	return e.do(func() error {
		if e.matmul == 0 {
			var err error
			if e.matmul, err = compile(shaders.MatMul); err != nil {
				return err
			}
		}
		gl.UseProgram(e.matmul)
		// The decomposition's three buffers have the same bindings, and are free.
		for to, m := range map[*buffer]gemm.Matrix[float64]{&e.frame: a, &e.maps: b, &e.factors: c} {
			to.reserve(2 * len(m.Data))
			write(to, 0, m.Data)
		}
		gl.Uniform3ui(0, uint32(c.Rows), uint32(c.Cols), uint32(a.Cols))
		gl.Uniform2ui(1, uint32(a.RowStride), uint32(a.ColStride))
		gl.Uniform2ui(2, uint32(b.RowStride), uint32(b.ColStride))
		gl.Uniform1ui(3, uint32(c.RowStride))
		tiles := func(n int) uint32 { return uint32((n + shaders.MatMulTile - 1) / shaders.MatMulTile) }
		gl.DispatchCompute(tiles(c.Cols), tiles(c.Rows), 1)
		gl.MemoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT)
		read(c.Data, &e.factors, 0)
		return check()
	})
}
