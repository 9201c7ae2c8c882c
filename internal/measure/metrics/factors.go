package metrics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/quasisvd"
)

// Errors are the paper's measures of one factorisation, of any size.
type Errors struct {
	X              Figure `json:"x_ort"`
	Y              Figure `json:"y_ort"`
	D              Figure `json:"d_rel"`
	Reconstruction Figure `json:"reconstruction"`
}

// FactorErrors measures factors of a, whose singular values are sigma, largest
// first. Factors of a lower rank are held to the leading values.
func FactorErrors(f quasisvd.Factors, a *mat.Dense, sigma []float64) Errors {
	d := slices.Sorted(slices.Values(f.D))
	slices.Reverse(d)
	var scaled, back mat.Dense
	scaled.Apply(func(_, k int, v float64) float64 { return v * f.D[k] }, f.X)
	back.Mul(&scaled, f.Y.T())
	back.Sub(&back, a)
	return Errors{
		X: columnDrift(f.X), Y: columnDrift(f.Y),
		D:              RelativeError(d, sigma[:len(d)]),
		Reconstruction: Figure(mat.Norm(&back, 2) / mat.Norm(a, 2)),
	}
}

// RelativeError is ‖got − want‖/‖want‖.
func RelativeError(got, want []float64) Figure {
	return Figure(floats.Distance(got, want, 2) / floats.Norm(want, 2))
}

// columnDrift is ‖FᵀF − I‖/‖I‖.
func columnDrift(f *mat.Dense) Figure {
	var gram mat.Dense
	gram.Mul(f.T(), f)
	n, _ := gram.Dims()
	for i := range n {
		gram.Set(i, i, gram.At(i, i)-1)
	}
	return Figure(mat.Norm(&gram, 2) / math.Sqrt(float64(n)))
}
