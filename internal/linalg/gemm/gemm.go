// Package gemm multiplies real matrices with SIMD kernels. It serves the
// trainer and the large factorisations, for which gonum's product is too slow.
package gemm

import (
	"sync"
	"unsafe"

	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/parallel"
)

const (
	blockRows  = 6   // rows of C that a kernel holds in registers
	panelBytes = 256 // the widest row of a panel of B
	panelDepth = 128 // rows of a panel, so that it stays in L1
	fewRows    = 96  // of C, for which a panel is read too seldom to be worth packing
	tinyVolume = 512 // below this many products, packing costs more than it saves
)

// kernel computes, for width columns,
//
//	for i := range blockRows { for j := range width { for p := range depth {
//		c[i*cRow+j] += a[i*aRow+p*aCol] * b[p*bRow+j]
//	}}}
type kernel[T Float] struct {
	width int
	run   func(depth int, a []T, aRow, aCol int, b []T, bRow int, c []T, cRow int)
	// narrow, if there is one, wastes less on a thin matrix.
	narrow *kernel[T]
}

// PaddedWidth rounds a number of float64 columns up to one that the kernels take without copying.
func PaddedWidth(columns int) int {
	width := kernelFor[float64](instructions).fitting(1).width
	return (columns + width - 1) / width * width
}

// fitting returns the best kernel for a panel of so many columns.
func (k kernel[T]) fitting(columns int) kernel[T] {
	if k.narrow != nil && columns <= k.narrow.width {
		return *k.narrow
	}
	return k
}

// A bad QUASIVIEW_ISA is reported where an engine is opened.
var instructions, _ = isa.Choose()

// scratch holds a packed panel of B and the padded edges of A and C.
type scratch [(panelDepth+blockRows)*panelBytes/8 + blockRows*panelDepth]float64

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// Mul sets c to a·b. The rows of c must be contiguous and apart from a and b.
func Mul[T Float](c, a, b Matrix[T]) {
	if a.Rows == 3 && a.Cols == 3 && b.Rows == 3 && b.Cols == 3 {
		mul3(&c, &a, &b)
		return
	}
	for i := range c.Rows {
		clear(c.Row(i))
	}
	MulAdd(c, a, b)
}

// MulAdd adds a·b to c, on the calling goroutine.
func MulAdd[T Float](c, a, b Matrix[T]) {
	if a.Rows != c.Rows || b.Cols != c.Cols || a.Cols != b.Rows || c.ColStride != 1 {
		panic("gemm: shapes do not match")
	}
	if c.Rows*c.Cols*a.Cols < tinyVolume {
		mulAddTiny(&c, &a, &b)
		return
	}
	kernelFor[T](instructions).mulAdd(c, a, b, false)
}

// GramAdd adds xᵀ·x to c, on and above the diagonal, in half the time of MulAdd.
// What it leaves below the diagonal is meaningless.
func GramAdd[T Float](c, x Matrix[T]) {
	if c.Rows != x.Cols || c.Cols != x.Cols || c.ColStride != 1 {
		panic("gemm: shapes do not match")
	}
	kernelFor[T](instructions).mulAdd(c, x.T(), x, true)
}

// ParallelMulAdd is MulAdd on all cores, with the same result to the last bit.
func ParallelMulAdd[T Float](c, a, b Matrix[T]) {
	const band = 21 * blockRows
	if c.Rows <= band {
		MulAdd(c, a, b)
		return
	}
	k := kernelFor[T](instructions)
	parallel.Ranges(c.Rows, band, func(start, end int) { k.mulAdd(c.RowRange(start, end), a.RowRange(start, end), b, false) })
}

// mul3 is unrolled because training on pixels does little else.
func mul3[T Float](c, a, b *Matrix[T]) {
	x, y, z, step := b.Data, b.Data[b.RowStride:], b.Data[2*b.RowStride:], b.ColStride
	x0, x1, x2 := x[0], x[step], x[2*step]
	y0, y1, y2 := y[0], y[step], y[2*step]
	z0, z1, z2 := z[0], z[step], z[2*step]
	for i := range 3 {
		row := a.Data[i*a.RowStride:]
		p, q, r := row[0], row[a.ColStride], row[2*a.ColStride]
		to := (*[3]T)(c.Data[i*c.RowStride:])
		to[0], to[1], to[2] = p*x0+q*y0+r*z0, p*x1+q*y1+r*z1, p*x2+q*y2+r*z2
	}
}

func mulAddTiny[T Float](c, a, b *Matrix[T]) {
	for i := range c.Rows {
		row := c.Data[i*c.RowStride:][:c.Cols]
		for j, sum := range row {
			ai, bi := i*a.RowStride, j*b.ColStride
			for range a.Cols {
				sum += a.Data[ai] * b.Data[bi]
				ai, bi = ai+a.ColStride, bi+b.RowStride
			}
			row[j] = sum
		}
	}
}

func (k kernel[T]) mulAdd(c, a, b Matrix[T], upperOnly bool) {
	memory := scratches.Get().(*scratch)
	defer scratches.Put(memory)
	free := unsafe.Slice((*T)(unsafe.Pointer(memory)), unsafe.Sizeof(*memory)/unsafe.Sizeof(T(0)))
	edgeA := View(blockRows, panelDepth, free)
	free = free[len(edgeA.Data):]

	for p := 0; p < a.Cols; p += panelDepth {
		depth := min(panelDepth, a.Cols-p)
		if whole := c.Rows / blockRows * blockRows; whole < c.Rows {
			pack(edgeA, a.RowRange(whole, c.Rows).ColRange(p, p+depth))
			clear(edgeA.Data[(c.Rows-whole)*panelDepth:])
		}
		for j, width := 0, 0; j < c.Cols; j += width {
			if width = min(k.width, c.Cols-j); upperOnly { // The first panel is the shortest, so it takes the odd columns.
				width = (c.Cols-j-1)%k.width + 1
			}
			k := k.fitting(width)
			edgeC, packed := View(blockRows, k.width, free), b.RowRange(p, p+depth).ColRange(j, j+width)
			if panel := packed; width < k.width || b.ColStride != 1 || b.RowStride != k.width && c.Rows > fewRows {
				packed = View(panelDepth, k.width, free[len(edgeC.Data):])
				pack(packed, panel)
			}
			for i := 0; i < c.Rows && (!upperOnly || i < j+width); i += blockRows {
				rows := min(blockRows, c.Rows-i)
				left, aRow, aCol := a.Data[i*a.RowStride+p*a.ColStride:], a.RowStride, a.ColStride
				if rows < blockRows {
					left, aRow, aCol = edgeA.Data, panelDepth, 1
				}
				if rows == blockRows && width == k.width {
					k.run(depth, left, aRow, aCol, packed.Data, packed.RowStride, c.Data[i*c.RowStride+j:], c.RowStride)
					continue
				}
				corner := c.RowRange(i, i+rows).ColRange(j, j+width)
				pack(edgeC, corner)
				k.run(depth, left, aRow, aCol, packed.Data, packed.RowStride, edgeC.Data, k.width)
				for r := range rows {
					copy(corner.Row(r), edgeC.Row(r))
				}
			}
		}
	}
}

// pack copies src to the top left of dst and zeroes the rest of those rows.
func pack[T Float](dst, src Matrix[T]) {
	for i := range src.Rows {
		row, from := dst.Data[i*dst.RowStride:][:dst.Cols], src.Data[i*src.RowStride:]
		if src.Cols < dst.Cols {
			clear(row[src.Cols:])
		}
		if src.ColStride == 1 {
			copy(row, from[:src.Cols])
			continue
		}
		for j := range row[:src.Cols] {
			row[j] = from[j*src.ColStride]
		}
	}
}

func plainKernel[T Float]() kernel[T] { return kernel[T]{width: plainWidth, run: blockGo[T]} }

const plainWidth = 16

func blockGo[T Float](depth int, a []T, aRow, aCol int, b []T, bRow int, c []T, cRow int) {
	for i := 0; i < blockRows; i += 2 {
		for j := 0; j < plainWidth; j += 4 {
			upper, lower := (*[4]T)(c[i*cRow+j:]), (*[4]T)(c[(i+1)*cRow+j:])
			u0, u1, u2, u3 := upper[0], upper[1], upper[2], upper[3]
			l0, l1, l2, l3 := lower[0], lower[1], lower[2], lower[3]
			for p := range depth {
				u, l, row := a[i*aRow+p*aCol], a[(i+1)*aRow+p*aCol], (*[4]T)(b[p*bRow+j:])
				u0, u1, u2, u3 = u0+u*row[0], u1+u*row[1], u2+u*row[2], u3+u*row[3]
				l0, l1, l2, l3 = l0+l*row[0], l1+l*row[1], l2+l*row[2], l3+l*row[3]
			}
			*upper, *lower = [4]T{u0, u1, u2, u3}, [4]T{l0, l1, l2, l3}
		}
	}
}
