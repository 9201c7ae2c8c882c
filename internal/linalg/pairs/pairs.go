// Package pairs describes the pairs (i, j) of B = XᵀGX, for a Gram matrix G, to
// the network that turns them all at once. The model lienn-pair and its trainer
// share it, so what is trained is what runs.
//
// A complex G comes in its real form, where each element is the block
// [re im; −im re], and parts is 2. For a real G, parts is 1.
package pairs

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/sys/memory"
)

type matrix = gemm.Matrix[float64]

const (
	// Features is the number of values that describe a pair.
	Features = 6
	// Floor is added to the diagonal of a B whose trace is one, so that rounding
	// noise in an empty component is not taken for a correlation.
	Floor = 1e-12
)

// Pair is two components, of which I is no weaker than J.
type Pair struct {
	I, J int
	// Slope times Bᵢⱼ is the Sᵢⱼ whose exponential would zero Bᵢⱼ if no other pair turned.
	Slope float64

	angle, correlation float64
}

// Survey lists pairs with their features. Its memory is reused.
type Survey struct {
	// Leaders are the strongest components. Every pair that has one is listed.
	Leaders []int
	Pairs   []Pair
	// Features has a column for each pair. Each of these runs from 0 to 1, and
	// is then spread over −2 to 2:
	//
	//   - the pair's Jacobi angle θ over 45°
	//   - its squared correlation, |Bᵢⱼ|²/(BᵢᵢBⱼⱼ)
	//   - the fourth root of Bⱼⱼ/Bᵢᵢ
	//   - 1/√(1 + Σθ²) over the pairs of I, and over those of J
	//   - the largest squared correlation of J
	Features matrix
}

// Take surveys b, with that many leaders.
func (s *Survey) Take(b matrix, parts, leaders int) {
	n := b.Rows / parts
	power, root, crowd, closest := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	order := make([]int, n)
	for i := range n {
		power[i] = max(b.At(i*parts, i*parts), 0) + Floor
		root[i], order[i] = math.Sqrt(math.Sqrt(power[i])), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(power[j], power[i]) })
	s.Leaders, s.Pairs = order[:leaders], s.Pairs[:0]
	for rank, i := range s.Leaders {
		row := b.Row(i * parts)
		for _, j := range order[rank+1:] {
			square := 0.0
			for _, v := range row[j*parts:][:parts] {
				square += v * v
			}
			slope := jacobiSlope(square, power[i]-power[j])
			p := Pair{I: i, J: j, Slope: -slope, angle: slope * math.Sqrt(square), correlation: min(square/(power[i]*power[j]), 1)}
			for _, k := range [2]int{i, j} {
				crowd[k] += p.angle * p.angle
				closest[k] = max(closest[k], p.correlation)
			}
			s.Pairs = append(s.Pairs, p)
		}
	}
	for i, sum := range crowd {
		crowd[i] = 1 / math.Sqrt(1+sum)
	}
	count := len(s.Pairs)
	s.Features = gemm.View(Features, count, memory.Resized(s.Features.Data, Features*count))
	for k, p := range s.Pairs {
		for f, v := range [Features]float64{p.angle * (4 / math.Pi), p.correlation, root[p.J] / root[p.I], crowd[p.I], crowd[p.J], closest[p.J]} {
			s.Features.Data[f*count+k] = 4*v - 2
		}
	}
}

// jacobiSlope is θ/|Bᵢⱼ|, from |Bᵢⱼ|² and Bᵢᵢ − Bⱼⱼ. The arctangent is a Padé
// approximant, which is within 1% and which every engine computes alike.
func jacobiSlope(square, gap float64) float64 {
	slope := 2 / (gap + math.Sqrt(gap*gap+4*square) + Floor)
	tan2 := slope * slope * square
	return slope * (15 + 4*tan2) / (15 + 9*tan2)
}

// Turns returns the rows of the leaders in a matrix W, for which S = W − Wᵀ
// turns each pair by its gain times its angle, and says which rows they are.
func (s *Survey) Turns(b matrix, parts int, gains []float64) (w gemm.Matrix[float64], rows []int) {
	w = gemm.New[float64](len(s.Leaders)*parts, b.Cols)
	first := make([]int, b.Rows/parts)
	for _, i := range s.Leaders {
		first[i] = len(rows)
		for part := range parts {
			rows = append(rows, i*parts+part)
		}
	}
	for k, p := range s.Pairs {
		for part := range parts {
			to, from := w.Row(first[p.I]+part), b.Row(p.I*parts+part)
			for j := p.J * parts; j < (p.J+1)*parts; j++ {
				to[j] = gains[k] * p.Slope * from[j]
			}
		}
	}
	return w, rows
}

// Steps is the number of steps for size×size matrices. Smooth tissue needs half
// as many, but not tissue that jumps, which the cosines do nothing to gather.
func Steps(size int) int {
	if size == 3 {
		return 3
	}
	return 4 + 3*bits.Len(uint(size-1))
}

// Leaders returns how many components must lead for the strongest rank of them
// to come out well, and the highest rank that so many serve.
func Leaders(size, rank int) (leaders, served int) {
	served = max(rank, 16)
	if leaders = served * 3 / 2; leaders >= size {
		return size, size
	}
	return leaders, served
}

// Start returns the first X, and its B scaled to a trace of one. X is the
// identity at 3×3, and otherwise the cosine basis, in which slow signals
// start out in few components.
func Start(gram matrix, parts int) (x, b gemm.Matrix[float64], trace float64) {
	size, n := gram.Rows, gram.Rows/parts
	x, b = gemm.New[float64](size, size), gemm.New[float64](size, size)
	cosines := make([]float64, 4*n)
	for i := range cosines {
		cosines[i] = math.Sqrt(2/float64(n)) * math.Cos(math.Pi*float64(i)/float64(2*n))
	}
	for i := range size {
		trace += gram.At(i, i)
		row := x.Row(i)
		if n == 3 {
			row[i] = 1
			continue
		}
		for k := range n {
			row[k*parts+i%parts] = cosines[(2*(i/parts)+1)*k%(4*n)]
		}
		row[i%parts] /= math.Sqrt2
	}
	half := gemm.New[float64](size, size)
	gemm.ParallelMulAdd(half, gram, x)
	gemm.ParallelMulAdd(b, x.T(), half)
	floats.Scale(1/max(trace, 1e-300), b.Data)
	return x, b, trace
}
