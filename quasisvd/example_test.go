package quasisvd_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"quasiview/quasisvd"
	"quasiview/weights"
)

func ExampleMethod_Factorize() {
	a := mat.NewDense(3, 2, []float64{3, 0, 0, -2, 4, 0})
	f, _ := quasisvd.Method{}.Factorize(a) // the exact SVD
	fmt.Printf("%.1f\n", f.D)
	// Output: [5.0 2.0]
}

// A Quasi-SVD gives back A exactly. What it approximates is that Y is orthogonal.
func ExampleMethod_Factorize_learned() {
	a := mat.NewDense(3, 3, []float64{0.5, 0.1, -0.2, 0, 0.4, 0.1, 0.2, -0.1, 0.3})
	network, _ := weights.Shipped(quasisvd.LieNNRNN, 3)
	f, _ := quasisvd.Method{Model: quasisvd.LieNNRNN, Network: network}.Factorize(a)
	exact, _ := quasisvd.Method{}.Factorize(a)

	var back mat.Dense
	back.Product(f.X, mat.NewDiagDense(3, f.D), f.Y.T())
	fmt.Println("gives back A:", mat.EqualApprox(&back, a, 1e-12))
	fmt.Println("R is close:", mat.EqualApprox(f.R, exact.R, 0.02))
	// Output:
	// gives back A: true
	// R is close: true
}

func ExampleMethod_Factorize_randomized() {
	a := mat.NewDiagDense(50, nil)
	for i := range 50 {
		a.SetDiag(i, 1/float64(1+i))
	}
	f, _ := quasisvd.Method{Model: quasisvd.Randomized, Rank: 3}.Factorize(a)
	fmt.Printf("%.3f\n", f.D)
	// Output: [1.000 0.500 0.333]
}

func ExampleExponential_Of() {
	s := mat.NewDense(2, 2, []float64{0, 1, -1, 0})
	for _, e := range []quasisvd.Exponential{quasisvd.Taylor, quasisvd.Cayley} {
		x, _ := e.Of(s)
		fmt.Printf("%.4f\n", x.RawRowView(0))
	}
	// Output:
	// [0.5403 0.8415]
	// [0.6000 0.8000]
}
