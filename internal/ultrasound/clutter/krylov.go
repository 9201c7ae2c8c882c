package clutter

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/eigen"
	"quasiview/internal/linalg/gemm"
)

// A few components of a long block are found sooner without its Gram matrix G: a
// product of G with a thin block is one pass over the stack. Each block
// is made from the last one's products, and all of them span the search (block Krylov).
const (
	krylovPasses = 3
	krylovSpare  = 6 // vectors in a block beyond the cutoff
)

// krylovWidth is the number of vectors in a block, or zero if G itself is less work.
func krylovWidth(s *Stack, cutoff int) int {
	// A pass is two products, and G is half of one.
	if width := gemm.PaddedWidth((cutoff + krylovSpare) * s.Parts()); 4*krylovPasses*width < s.columns() {
		return width
	}
	return 0
}

// krylov returns a spectrum with the cutoff strongest components alone.
func (e Engine) krylov(ctx context.Context, s *Stack, cutoff, width int) (*Spectrum, error) {
	n, parts := s.columns(), s.Parts()
	basis, images := newOrthonormal(krylovPasses*width, s), gemm.New[float64](krylovPasses*width, n)
	for first := 0; first < images.Rows; first += width {
		for i := first; i < first+width; i += parts {
			basis.add(images.Row(max(i-width, 0))) // Zeros at first, which give random vectors.
		}
		block := images.RowRange(first, first+width)
		if err := e.timesGram(ctx, block, basis.RowRange(first, first+width), s); err != nil {
			return nil, err
		} else if !finite(floats.Sum(block.Data)) {
			return nil, s.blame()
		}
	}
	within := gemm.New[float64](images.Rows, images.Rows)
	gemm.MulAdd(within, basis.matrix, images.T())
	reduced, err := eigen.Reduce(within) // The upper triangle has the later, weaker images, with less rounding.
	if err != nil {
		return nil, err
	}
	// Taken from the images, the vectors get one more product with G for nothing.
	improved, vectors := gemm.New[float64](cutoff*parts, n), newOrthonormal(cutoff*parts, s)
	gemm.MulAdd(improved, reduced.Leading(improved.Rows), images)
	for i := 0; i < improved.Rows; i += parts {
		vectors.add(improved.Row(i))
	}
	spectrum := &Spectrum{Values: slices.Repeat([]float64{math.NaN()}, s.Frames)}
	spectrum.setValues(reduced.Values[:improved.Rows], parts)
	spectrum.leading = func(k int) (matrix, error) { return vectors.RowRange(0, k), nil }
	return spectrum, nil
}

// timesGram adds G times each row of vectors to that row of dst.
func (e Engine) timesGram(ctx context.Context, dst, vectors matrix, s *Stack) error {
	columns, sums := gemm.Transposed(vectors, vectors.Rows), make([]matrix, e.workers)
	err := e.eachRows(ctx, s, func(worker int) func(int, matrix) error {
		buffer := gemm.New[float64](e.rows, columns.Cols)
		sums[worker] = gemm.New[float64](columns.Rows, columns.Cols)
		return func(_ int, rows matrix) error {
			weights := buffer.RowRange(0, rows.Rows)
			clear(weights.Data)
			return cmp.Or(e.mulAdd(weights, rows, columns), e.mulAdd(sums[worker], rows.T(), weights))
		}
	})
	if err != nil {
		return err
	}
	for _, sum := range sums {
		floats.Add(dst.Data, gemm.Transposed(sum, sum.Rows).Data)
	}
	if s.Complex {
		joinParts(dst)
	}
	return nil
}

// orthonormal is a growing set of rows. For a complex stack, each is followed by i times itself.
type orthonormal struct {
	matrix
	count   int
	complex bool
	random  *rand.Rand // Its fixed seed makes the result repeatable.
}

func newOrthonormal(most int, s *Stack) *orthonormal {
	return &orthonormal{matrix: gemm.New[float64](most, s.columns()), complex: s.Complex, random: rand.New(rand.NewPCG(1, 1))}
}

// add appends what is new in v, or a random direction if nothing is.
func (o *orthonormal) add(v []float64) {
	row := o.Row(o.count)
	copy(row, v)
	// The second pass takes out what rounding has left. If that is most of it, the rest is rounding too.
	if o.purify(row); !(o.purify(row) > 0.5) {
		for j := range row {
			row[j] = o.random.NormFloat64()
		}
		o.purify(row)
	}
	if o.count++; o.complex {
		for j, turned := 0, o.Row(o.count); j < len(row); j += 2 {
			turned[j], turned[j+1] = -row[j+1], row[j]
		}
		o.count++
	}
}

// purify takes the rows out of v, scales it to one, and returns the length that it had in between.
func (o *orthonormal) purify(v []float64) float64 {
	for i := range o.count {
		floats.AddScaled(v, -floats.Dot(v, o.Row(i)), o.Row(i))
	}
	length := floats.Norm(v, 2)
	floats.Scale(1/length, v)
	return length
}
