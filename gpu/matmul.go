//go:build cgo && !nogl && !darwin

package gpu

import (
	"cmp"
	"context"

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
	buffers, operands := [...]*buffer{&e.frame, &e.results, &e.product}, [...][]float64{a.Data, b.Data, c.Data}
	var (
		rooms [len(buffers)][]float64
		sum   []float64
	)
	if err := e.do(context.Background(), func() (err error) {
		if e.matmul == 0 {
			e.matmul, err = compile(shaders.MatMul)
		}
		for i := 0; i < len(buffers) && err == nil; i++ {
			rooms[i], err = writable[float64](buffers[i], len(operands[i]))
		}
		return err
	}); err != nil {
		return err
	}
	for i, room := range rooms {
		copy(room, operands[i])
	}
	if err := e.do(context.Background(), func() (err error) {
		if err := cmp.Or(e.frame.unmap(), e.results.unmap(), e.product.unmap()); err != nil {
			return err
		}
		gl.UseProgram(e.matmul)
		gl.Uniform3ui(0, uint32(c.Rows), uint32(c.Cols), uint32(a.Cols))
		gl.Uniform2ui(1, uint32(a.RowStride), uint32(a.ColStride))
		gl.Uniform2ui(2, uint32(b.RowStride), uint32(b.ColStride))
		gl.Uniform1ui(3, uint32(c.RowStride))
		tiles := func(n int) uint32 { return uint32((n + shaders.MatMulTile - 1) / shaders.MatMulTile) }
		gl.DispatchCompute(tiles(c.Cols), tiles(c.Rows), 1)
		sum, err = readable[float64](&e.product, len(c.Data))
		return err
	}); err != nil {
		return err
	}
	copy(c.Data, sum)
	return nil
}
