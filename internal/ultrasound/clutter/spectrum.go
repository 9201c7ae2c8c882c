package clutter

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/eigen"
	"quasiview/internal/linalg/gemm"
	"quasiview/quasisvd"
)

// Spectrum is a model's factorisation of a stack's Gram matrix.
type Spectrum struct {
	// Values are the singular values of the Casorati matrix, largest first, one
	// for each frame. Those that rsvd has not looked for are NaN.
	Values []float64
	// Gram is the matrix that was factorised. It is nil where Run has let rsvd do without.
	Gram *mat.Dense

	// leading returns, as rows, the vectors of the k strongest components.
	leading func(k int) (matrix, error)
}

func (f Filter) spectrum(gram matrix, parts, cutoff int) (*Spectrum, error) {
	n, method := gram.Rows, f.Method
	s := &Spectrum{Gram: mat.NewDense(n, n, gram.Data), Values: slices.Repeat([]float64{math.NaN()}, n/parts)}
	var (
		values []float64
		err    error
	)
	switch {
	case method.Model == quasisvd.Exact && !f.Engine.plain:
		reduced, err := eigen.Reduce(gram)
		if err != nil {
			return nil, err
		}
		values, s.leading = reduced.Values, func(k int) (matrix, error) { return reduced.Leading(k), nil }
	case method.Model == quasisvd.Exact:
		var all mat.EigenSym
		if !all.Factorize(mat.NewSymDense(n, gram.Data), true) {
			return nil, errors.New("the eigenvalues did not converge")
		}
		var vectors mat.Dense
		all.VectorsTo(&vectors)
		values, s.leading = strongest(all.Values(nil), &vectors)
	case method.Model == quasisvd.Randomized:
		values, err = s.sketch(parts * min(cmp.Or(cutoff, max(2, n/parts/2)), n/parts))
	case method.Model == quasisvd.LieNNPair:
		// The knee can be trusted only among the components that were worked on.
		for rank := cutoff; ; rank *= 2 {
			values, rank = s.turn(method.Network, parts, rank)
			if s.setValues(values, parts); cutoff > 0 || s.Knee() <= rank {
				return s, nil
			}
		}
	default:
		factors, err := method.Factorize(s.Gram)
		if err != nil {
			return nil, err
		}
		values, s.leading = strongest(factors.D, factors.X)
	}
	s.setValues(values, parts)
	return s, err
}

// setValues takes the Gram matrix's values, in which each comes parts times.
func (s *Spectrum) setValues(values []float64, parts int) {
	for i := range len(values) / parts {
		s.Values[i] = math.Sqrt(max(values[i*parts], 0))
	}
}

// sketch runs rsvd for a rank, and again later if more vectors are wanted.
func (s *Spectrum) sketch(rank int) ([]float64, error) {
	factors, err := quasisvd.Method{Model: quasisvd.Randomized, Rank: rank}.Factorize(s.Gram)
	if err != nil {
		return nil, err
	}
	values, found := strongest(factors.D, factors.X)
	s.leading = func(k int) (matrix, error) {
		if k <= rank {
			return found(k)
		}
		if _, err := s.sketch(k); err != nil {
			return matrix{}, err
		}
		return s.leading(k)
	}
	return values, nil
}

// turn runs lienn-pair for a rank, and again later if more vectors are wanted.
func (s *Spectrum) turn(n *quasisvd.Network, parts, rank int) (values []float64, served int) {
	basis := n.Diagonalize(s.Gram, parts, rank)
	order := sortDescending(basis.Powers)
	s.leading = func(k int) (matrix, error) {
		if k > basis.Rank*parts {
			s.turn(n, parts, k/parts)
			return s.leading(k)
		}
		vectors := mat.DenseCopyOf(basis.Columns(order[:k]).T())
		return gemm.View(k, len(order), vectors.RawMatrix().Data), nil
	}
	return basis.Powers, basis.Rank
}

// sortDescending sorts d, and returns where each value was.
func sortDescending(d []float64) []int {
	order := make([]int, len(d))
	floats.ArgsortStable(d, order)
	slices.Reverse(d)
	slices.Reverse(order)
	return order
}

// strongest sorts components, since a model's d has no order.
func strongest(d []float64, x *mat.Dense) ([]float64, func(k int) (matrix, error)) {
	order := sortDescending(d)
	return d, func(k int) (matrix, error) {
		vectors := gemm.New[float64](k, x.RawMatrix().Rows)
		for i := range k {
			mat.Col(vectors.Row(i), order[i], x)
		}
		return vectors, nil
	}
}

// Knee chooses a cutoff: where the singular values, in dB, stop falling
// steeply. That is the first component after which they fall by less than
// 1.5 dB a component over the next three, once they have begun to fall at all.
func (s *Spectrum) Knee() int {
	const window, steep = 3, 1.5
	level := func(k int) float64 { return 20 * math.Log10(max(s.Values[k], 1e-7*s.Values[0])) }
	fallen := false
	for k := 0; k+window < len(s.Values) && !math.IsNaN(s.Values[k+window]) && k < len(s.Values)/2; k++ {
		if falling := level(k)-level(k+window) > window*steep; fallen && !falling {
			return k
		} else if falling {
			fallen = true
		}
	}
	if fallen {
		return len(s.Values) / 2
	}
	return 1
}
