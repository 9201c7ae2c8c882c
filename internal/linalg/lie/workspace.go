package lie

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
)

// Workspace makes turns one after another, in memory that stays in the cache.
type Workspace struct {
	// Parts is 1 for real matrices, and 2 for complex ones in their real form,
	// where each element is the block [re im; −im re].
	Parts int

	memory []float64
}

// zeros returns a matrix that lasts until the next turn is made.
func (w *Workspace) zeros(rows, cols int) matrix {
	w.memory = append(w.memory, make([]float64, rows*cols)...)
	return gemm.View(rows, cols, w.memory[len(w.memory)-rows*cols:])
}

// mulAdd adds a·b to c. In the real form every other row follows from the one above.
func (w *Workspace) mulAdd(c, a, b matrix) {
	upperRows := func(m matrix) matrix {
		m.Rows, m.RowStride = m.Rows/w.Parts, m.RowStride*w.Parts
		return m
	}
	gemm.ParallelMulAdd(upperRows(c), upperRows(a), b)
	for i := 0; w.Parts == 2 && i < c.Rows; i += 2 {
		upper, lower := c.Row(i), c.Row(i+1)
		for j := 1; j < len(upper) && j < len(lower); j += 2 {
			lower[j-1], lower[j] = -upper[j], upper[j-1]
		}
	}
}

func (w *Workspace) product(a, b matrix) matrix {
	c := w.zeros(a.Rows, b.Cols)
	w.mulAdd(c, a, b)
	return c
}

// phi returns φ(a) = I + a/2! + a²/3! + …, for which exp(a) = I + a·φ(a). The
// eigenvalues of a must be those of a skew-symmetric matrix.
func (w *Workspace) phi(a matrix) matrix {
	const groups, largest = 4, 0.5 // of three terms; at this eigenvalue, the first dropped term is 2e-14
	square, fourthTrace := w.product(a, a), 0.0
	for i := range a.Rows {
		for j, v := range square.Row(i) {
			fourthTrace += v * square.Data[j*a.Rows+i]
		}
	}
	_, halvings := math.Frexp(math.Pow(max(fourthTrace, 0)/2, 0.25) / largest) // They come in pairs.
	halvings = max(halvings, 0)
	var terms [3 * groups]float64 // of c·φ(c·a), for c = 2^−halvings
	for i, term := 0, 1.0; i < len(terms); i++ {
		term = math.Ldexp(term, -halvings) / float64(i+1)
		terms[i] = term
	}
	// Horner's rule in a³ takes three products, where that in a would take eleven.
	cube, sum, next := w.product(square, a), w.zeros(a.Rows, a.Rows), w.zeros(a.Rows, a.Rows)
	for first := len(terms) - 3; first >= 0; first -= 3 {
		floats.ScaleTo(next.Data, terms[first+1], a.Data)
		floats.AddScaled(next.Data, terms[first+2], square.Data)
		if addToDiagonal(next, terms[first]); first < len(terms)-3 {
			w.mulAdd(next, cube, sum)
		}
		sum, next = next, sum
	}
	for factor := square; halvings > 0; halvings-- { // Doubling c takes the sum g to g·(2I + a·g).
		clear(factor.Data)
		clear(next.Data)
		w.mulAdd(factor, a, sum)
		addToDiagonal(factor, 2)
		w.mulAdd(next, sum, factor)
		sum, next = next, sum
	}
	return sum
}

func addToDiagonal(m matrix, v float64) {
	for i := range m.Rows {
		m.Data[i*m.RowStride+i] += v
	}
}
