package quasisvd

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/linalg/lie"
	"quasiview/internal/linalg/pairs"
)

// PairUnits is the width of LieNNPair's hidden layer, which is part of the weight format.
const PairUnits = 8

// Basis is LieNNPair's X for a Gram matrix G, kept as its start and its steps,
// since a few of its columns cost far less than all.
type Basis struct {
	// Powers is the diagonal of XᵀGX, which is D² for G = AAᵀ. It has no order.
	Powers []float64
	// Rank is the number of strongest components that the steps have worked on.
	Rank int

	start gemm.Matrix[float64]
	turns []lie.Turn
}

// Diagonalize runs the network of LieNNPair on a Gram matrix of any size. Each
// step forms B = XᵀGX and multiplies X by exp(S), where Sᵢⱼ is the Jacobi angle of
// the pair (i, j) times a gain from 0 to 2, which the network gives. With all
// weights zero, every gain is 1.
//
// A large matrix has too many pairs, so a step turns only those with a member
// among the strongest components: half as many again as rank, and at least 24. For
// complex data, gram is the real form of the Hermitian matrix, in which each
// element is the block [re im; −im re], and parts is 2; otherwise it is 1.
func (n *Network) Diagonalize(gram *mat.Dense, parts, rank int) Basis {
	raw := gram.RawMatrix()
	size := raw.Rows / parts
	start, b, trace := pairs.Start(gemm.Matrix[float64]{Rows: raw.Rows, Cols: raw.Cols, RowStride: raw.Stride, ColStride: 1, Data: raw.Data}, parts)
	leaders, served := pairs.Leaders(size, rank)
	basis := Basis{Powers: make([]float64, raw.Rows), Rank: served, start: start}
	survey, workspace := pairs.Survey{}, lie.Workspace{Parts: parts}
	for step := 0; step < pairs.Steps(size) && size > 1; step++ {
		survey.Take(b, parts, leaders)
		w, rows := survey.Turns(b, parts, n.gains(survey.Features))
		turn := lie.NewTurn(w, rows, &workspace)
		turn.Conjugate(b)
		basis.turns = append(basis.turns, turn)
	}
	for i := range basis.Powers {
		first := i - i%parts // The parts of a component differ only by rounding.
		basis.Powers[i] = trace * max(b.At(first, first), 0)
	}
	return basis
}

// Columns returns those columns of X.
func (b Basis) Columns(which []int) *mat.Dense {
	v, x := gemm.New[float64](b.start.Rows, len(which)), gemm.New[float64](b.start.Rows, len(which))
	for j, i := range which {
		v.Row(i)[j] = 1
	}
	for _, turn := range slices.Backward(b.turns) {
		turn.Apply(v)
	}
	gemm.ParallelMulAdd(x, b.start, v)
	return mat.NewDense(x.Rows, x.Cols, x.Data)
}

func (b Basis) whole() *mat.Dense {
	all := make([]int, len(b.Powers))
	for i := range all {
		all[i] = i
	}
	return b.Columns(all)
}

// gains returns 1 + squash(Output·swish(Hidden·x)) for each column x of features.
func (n *Network) gains(features gemm.Matrix[float64]) []float64 {
	gains := make([]float64, features.Cols)
	weight, output := gemm.View(PairUnits, pairs.Features, n.Hidden.Weight.RawMatrix().Data), n.Output.Weight.RawRowView(0)
	const run = 256 // pairs, whose hidden units stay in L1
	buffer := make([]float64, PairUnits*min(run, len(gains)))
	for start := 0; start < len(gains); start += run {
		sums := gains[start:min(start+run, len(gains))]
		hidden := gemm.View(PairUnits, len(sums), buffer)
		gemm.Mul(hidden, weight, features.ColRange(start, start+len(sums)))
		for unit, bias := range n.Hidden.Bias {
			gemm.AddSwish(sums, hidden.Row(unit), bias, output[unit])
		}
		for k, sum := range sums {
			sums[k] = 1 + squash(sum+n.Output.Bias[0])
		}
	}
	return gains
}

// FactorizeGram factorises a Gram matrix as the clutter filter does, with parts
// as for [Network.Diagonalize]. Most models take it like any other matrix.
// LieNNPair takes it for AAᵀ, and spares itself the square of its condition number.
func (m Method) FactorizeGram(gram *mat.Dense, parts int) (Factors, error) {
	if m.Model != LieNNPair {
		return m.Factorize(gram)
	}
	size, _ := gram.Dims()
	size, m.Rank = size/parts, m.Rank/parts
	if err := m.Check(size); err != nil {
		return Factors{}, err
	}
	return m.recoverFrom(m.Network.Diagonalize(gram, parts, cmp.Or(m.Rank, size)).whole(), gram), nil
}
