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
	power, root, crowd := make([]float64, n), make([]float64, n), make([]float64, n)
	closest := make([]uint64, n) // Bits have the order of numbers that are not negative, and a far quicker max.
	order := make([]int, n)
	for i := range n {
		power[i] = max(b.At(i*parts, i*parts), 0) + Floor
		root[i], order[i] = math.Sqrt(math.Sqrt(power[i])), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(power[j], power[i]) })
	count := leaders * (2*n - leaders - 1) / 2
	s.Leaders, s.Pairs = order[:leaders], slices.Grow(s.Pairs[:0], count)[:count]
	s.Features = gemm.View(Features, count, memory.Resized(s.Features.Data, Features*count))
	angles, correlations, ratios := s.Features.Row(0), s.Features.Row(1), s.Features.Row(2)
	k := 0
	for rank, i := range s.Leaders {
		row := b.Row(i * parts)
		for _, j := range order[rank+1:] {
			square := row[j*parts] * row[j*parts]
			if parts == 2 {
				square += row[2*j+1] * row[2*j+1]
			}
			slope := jacobiSlope(square, power[i]-power[j])
			s.Pairs[k] = Pair{I: i, J: j, Slope: -slope}
			angles[k], correlations[k], ratios[k] = slope*math.Sqrt(square), square/(power[i]*power[j]), spread(root[j]/root[i])
			k++
		}
	}
	// In a loop of their own, the sums do not wait for those divisions.
	for k, p := range s.Pairs {
		angle, correlation := angles[k], min(math.Float64bits(correlations[k]), math.Float64bits(1))
		crowd[p.I] += angle * angle
		crowd[p.J] += angle * angle
		closest[p.I], closest[p.J] = max(closest[p.I], correlation), max(closest[p.J], correlation)
		angles[k], correlations[k] = spread(angle*(4/math.Pi)), spread(math.Float64frombits(correlation))
	}
	for i, sum := range crowd {
		crowd[i] = spread(1 / math.Sqrt(1+sum))
	}
	crowdsOfI, crowdsOfJ, closestOfJ := s.Features.Row(3), s.Features.Row(4), s.Features.Row(5)
	for k, p := range s.Pairs {
		crowdsOfI[k], crowdsOfJ[k], closestOfJ[k] = crowd[p.I], crowd[p.J], spread(math.Float64frombits(closest[p.J]))
	}
}

func spread(feature float64) float64 { return 4*feature - 2 }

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
	for part := range parts {
		for k, p := range s.Pairs {
			to, from := (first[p.I]+part)*w.Cols, (p.I*parts+part)*b.RowStride
			for j := p.J * parts; j < (p.J+1)*parts; j++ {
				w.Data[to+j] = gains[k] * p.Slope * b.Data[from+j]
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
	x, b = gemm.New[float64](size, size), gemm.NewStaggered(size, size)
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
