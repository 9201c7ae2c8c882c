package gemm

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

// View returns the row-major matrix at the start of data.
func View[T Float](rows, cols int, data []T) Matrix[T] {
	return Matrix[T]{Rows: rows, Cols: cols, RowStride: cols, ColStride: 1, Data: data[:rows*cols]}
}

// T returns the transpose, which shares m's elements.
func (m Matrix[T]) T() Matrix[T] {
	return Matrix[T]{Rows: m.Cols, Cols: m.Rows, RowStride: m.ColStride, ColStride: m.RowStride, Data: m.Data}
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
