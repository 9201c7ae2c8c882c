package clutter

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/parallel"
)

type matrix = gemm.Matrix[float64]

// Engine is where the large matrix products run.
type Engine struct {
	rows    int // of the Casorati matrix, at a time
	workers int
	// gramAdd need only be right on and above the diagonal.
	gramAdd func(c, x matrix) error
	mulAdd  func(c, a, b matrix) error
	// plain uses gonum for the eigenvectors too.
	plain bool
}

// CPU is the SIMD engine. Each core takes as many rows as stay in its cache.
func CPU() Engine {
	return Engine{
		rows: 96, workers: runtime.GOMAXPROCS(0),
		gramAdd: func(c, x matrix) error {
			gemm.GramAdd(c, x)
			return nil
		},
		mulAdd: func(c, a, b matrix) error {
			gemm.MulAdd(c, a, b)
			return nil
		},
	}
}

// On is the engine whose products mulAdd makes, one at a time.
func On(mulAdd func(c, a, b gemm.Matrix[float64]) error) Engine {
	return Engine{rows: 2048, workers: 1, mulAdd: mulAdd, gramAdd: func(c, x matrix) error { return mulAdd(c, x.T(), x) }}
}

// Reference is gonum throughout.
func Reference() Engine {
	general := func(m matrix) (blas64.General, blas.Transpose) {
		if m.ColStride == 1 && m.RowStride >= m.Cols {
			return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.RowStride, Data: m.Data}, blas.NoTrans
		}
		return blas64.General{Rows: m.Cols, Cols: m.Rows, Stride: m.ColStride, Data: m.Data}, blas.Trans
	}
	e := On(func(c, a, b matrix) error {
		left, leftTurned := general(a)
		right, rightTurned := general(b)
		sum, _ := general(c)
		blas64.Gemm(leftTurned, rightTurned, 1, left, right, 1, sum)
		return nil
	})
	e.plain = true
	return e
}

// spares are matrices from earlier blocks. Faulting fresh ones in takes a sixth of the filter's time.
type spares struct{ sync.Pool }

var rowBuffers, gramSums spares

// take returns a matrix of zeros.
func (s *spares) take(rows, cols int) *matrix {
	if m, found := s.Get().(*matrix); found && m.Rows == rows && m.Cols == cols {
		clear(m.Data)
		return m
	}
	return new(gemm.New[float64](rows, cols))
}

// eachRows hands the stack's rows, in float64, to the engine's workers. start
// is called by each worker once, and returns what it does with some rows.
func (e Engine) eachRows(ctx context.Context, s *Stack, start func(worker int) func(first int, rows matrix) error) error {
	var next atomic.Int64
	n := s.columns()
	return parallel.Try(e.workers, func(worker int) error {
		work, buffer := start(worker), rowBuffers.take(e.rows, gemm.Staggered(n))
		defer rowBuffers.Put(buffer)
		for {
			first := int(next.Add(int64(e.rows))) - e.rows
			if first >= s.Pixels() || ctx.Err() != nil {
				return ctx.Err()
			}
			rows := buffer.RowRange(0, min(e.rows, s.Pixels()-first)).ColRange(0, n)
			for i := range rows.Rows {
				gemm.Widen(rows.Row(i), s.Data[(first+i)*n:])
			}
			if err := work(first, rows); err != nil {
				return err
			}
		}
	})
}

// Gram returns CᵀC. For a complex stack it returns the real form of CᴴC, in
// which each eigenvalue comes twice.
func (e Engine) Gram(ctx context.Context, s *Stack) (gemm.Matrix[float64], error) {
	n := s.columns()
	sums := make([]*matrix, e.workers)
	err := e.eachRows(ctx, s, func(worker int) func(int, matrix) error {
		sums[worker] = gramSums.take(n, n)
		return func(_ int, rows matrix) error { return e.gramAdd(*sums[worker], rows) }
	})
	if err != nil {
		return matrix{}, err
	}
	g := *sums[0]
	parallel.Ranges(n, 128, func(start, end int) {
		for i := start; i < end; i++ {
			row := g.Row(i)[i:]
			for _, other := range sums[1:] {
				floats.Add(row, other.Row(i)[i:])
			}
			for j, v := range row {
				g.Data[(i+j)*n+i] = v
			}
		}
	})
	for _, other := range sums[1:] {
		gramSums.Put(other)
	}
	if s.Complex {
		joinParts(g)
	}
	return g, nil
}

// joinParts turns products with CᵀC into those with the real form of CᴴC. Each
// pair of rows is for a vector, and for i times that.
func joinParts(m matrix) {
	for i := 0; i < m.Rows; i += 2 {
		upper, lower := m.Row(i), m.Row(i+1)
		for j := 0; j < m.Cols; j += 2 {
			re, im := upper[j]+lower[j+1], upper[j+1]-lower[j]
			upper[j], upper[j+1], lower[j], lower[j+1] = re, im, -im, re
		}
	}
}

// Serial returns the engine on one core, where its sums have one order and so
// repeat to the last bit.
func (e Engine) Serial() Engine {
	e.workers = 1
	return e
}
