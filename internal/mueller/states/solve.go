package states

import (
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Solution turns a table's intensities into matrices, by least squares.
type Solution struct {
	// Weights has a row for each element, M11, M12, …, and a column for each image.
	Weights *mat.Dense
	// Condition says by how much the worst combination of elements amplifies noise.
	Condition float64

	design *mat.Dense
}

// hopeless is the condition beyond which an element rests on rounded angles alone.
const hopeless = 1e4

// Solve refuses a table that cannot give every element, and names those that it lacks.
func (t Table) Solve() (Solution, error) {
	s := Solution{design: mat.NewDense(len(t.States), 16, nil), Weights: new(mat.Dense)}
	s.design.Apply(func(k, e int, _ float64) float64 { return t.States[k].Analysed[e/4] * t.States[k].Generated[e%4] }, s.design)
	var (
		svd  mat.SVD
		u, v mat.Dense
	)
	if !svd.Factorize(s.design, mat.SVDThin) {
		return s, errors.New("its states are not all numbers; correct them")
	}
	svd.UTo(&u)
	svd.VTo(&v)
	values, rank := svd.Values(nil), svd.Rank(1/hopeless)
	var lacking []string
	for e := range 16 {
		if known := v.RawRowView(e)[:rank]; floats.Dot(known, known) < 1-1e-4 {
			lacking = append(lacking, fmt.Sprintf("M%d%d", e/4+1, e%4+1))
		}
	}
	if len(lacking) > 0 {
		return s, fmt.Errorf("its %d states cannot give %s; each arm needs four independent states, circular light among them, in every combination",
			len(t.States), strings.Join(lacking, ", "))
	}
	v.Apply(func(_, j int, x float64) float64 { return x / values[j] }, &v)
	s.Weights.Mul(&v, u.T())
	s.Condition = values[0] / values[15]
	return s, nil
}

// Misfit is the share of some intensities that no Mueller matrix explains. With
// more than 16 states, it shows a table that does not belong to the images.
func (s Solution) Misfit(intensities []float64) float64 {
	var elements, explained mat.VecDense
	elements.MulVec(s.Weights, mat.NewVecDense(len(intensities), intensities))
	explained.MulVec(s.design, &elements)
	return floats.Distance(explained.RawVector().Data, intensities, 2) / floats.Norm(intensities, 2)
}
