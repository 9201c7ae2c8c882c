package gemm

import "gonum.org/v1/gonum/mat"

// Float is an element type for which there are kernels.
type Float interface{ float32 | float64 }

// Matrix is a view of Data: element (i, j) is Data[i*RowStride+j*ColStride].
type Matrix[T Float] struct {
	Rows, Cols           int
	RowStride, ColStride int
	Data                 []T
}

// New returns a row-major matrix of zeros.
func New[T Float](rows, cols int) Matrix[T] { return View(rows, cols, make([]T, rows*cols)) }

// Staggered pads a row of float64 to an odd number of cache lines, which keeps a
// column from filling one set of the cache.
func Staggered(cols int) int { return (cols+7)&^7 | 8 }

// NewStaggered is New with such rows.
func NewStaggered(rows, cols int) Matrix[float64] {
	return New[float64](rows, Staggered(cols)).ColRange(0, cols)
}

// View returns the row-major matrix at the start of data.
func View[T Float](rows, cols int, data []T) Matrix[T] {
	return Matrix[T]{Rows: rows, Cols: cols, RowStride: cols, ColStride: 1, Data: data[:rows*cols]}
}

// T returns the transpose, which shares m's elements.
func (m Matrix[T]) T() Matrix[T] {
	return Matrix[T]{Rows: m.Cols, Cols: m.Rows, RowStride: m.ColStride, ColStride: m.RowStride, Data: m.Data}
}

// Transposed copies the transpose of m, which the products read far faster than
// m.T(). Zeros pad it to that width.
func Transposed[T Float](m Matrix[T], width int) Matrix[T] {
	t := New[T](m.Cols, width)
	pack(t, m.T())
	return t
}

// At returns element (i, j).
func (m Matrix[T]) At(i, j int) T { return m.Data[i*m.RowStride+j*m.ColStride] }

// Row returns row i of a matrix whose rows are contiguous.
func (m Matrix[T]) Row(i int) []T { return m.Data[i*m.RowStride:][:m.Cols] }

// RowRange returns the non-empty rows [start, end), which share m's elements.
func (m Matrix[T]) RowRange(start, end int) Matrix[T] {
	m.Rows = end - start
	m.Data = m.Data[start*m.RowStride:][:(m.Rows-1)*m.RowStride+(m.Cols-1)*m.ColStride+1]
	return m
}

// ColRange returns the non-empty columns [start, end), which share m's elements.
func (m Matrix[T]) ColRange(start, end int) Matrix[T] { return m.T().RowRange(start, end).T() }

// LayerBlock is the number of outputs computed at once: a vec4, or four rows of registers.
const LayerBlock = 4

// PaddedOutputs rounds a number of outputs up to whole blocks.
func PaddedOutputs(outputs int) int { return (outputs + LayerBlock - 1) / LayerBlock * LayerBlock }

// PackLayer lays weights out for the cpu and gl engines: for each block of outputs, its biases and then its weights for
// each input in turn. Outputs beyond the last are zero.
func PackLayer(weight mat.Matrix, bias []float64) []float32 {
	outputs, inputs := weight.Dims()
	packed := make([]float32, PaddedOutputs(outputs)*(inputs+1))
	for o := range outputs {
		block := packed[o/LayerBlock*LayerBlock*(inputs+1)+o%LayerBlock:]
		block[0] = float32(bias[o])
		for i := range inputs {
			block[(i+1)*LayerBlock] = float32(weight.At(o, i))
		}
	}
	return packed
}
