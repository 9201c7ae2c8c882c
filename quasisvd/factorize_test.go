package quasisvd_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"quasiview/internal/testkit"
	"quasiview/quasisvd"
)

func randomMatrix(random *rand.Rand, rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

// untrained gives a model small random weights; the properties hold for any.
func untrained(model quasisvd.Model, size int) quasisvd.Method {
	method := quasisvd.Method{Model: model}
	if model.Learned() {
		random := rand.New(rand.NewPCG(3, 4))
		method.Network = quasisvd.NewNetwork(model, size)
		for i := range method.Network.Parameters() {
			method.Network.Parameters()[i] = 0.1 * random.NormFloat64()
		}
	}
	return method
}

// drift is the largest element of m·mᵀ − I.
func drift(m mat.Matrix) float64 {
	var product mat.Dense
	product.Mul(m, m.T())
	for i := range product.RawMatrix().Rows {
		product.Set(i, i, product.At(i, i)-1)
	}
	return floats.Norm(product.RawMatrix().Data, math.Inf(1))
}

func reconstructs(f quasisvd.Factors, a mat.Matrix) bool {
	var back mat.Dense
	back.Product(f.X, mat.NewDiagDense(len(f.D), f.D), f.Y.T())
	return mat.EqualApprox(&back, a, 1e-8)
}

func TestOrthogonalModelsGiveBackAnyMatrix(t *testing.T) {
	models := []quasisvd.Model{quasisvd.Exact, quasisvd.Analytic, quasisvd.LieNN, quasisvd.LieNNRNN, quasisvd.Randomized, quasisvd.Energy, quasisvd.LieNNPair}
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(2, 9).Draw(t, "rows"), rapid.IntRange(2, 9).Draw(t, "cols")
		random, rank := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.IntRange(0, 9).Draw(t, "rank")
		a := mat.NewDense(rows, cols, nil)
		if rank > 0 {
			a.Mul(randomMatrix(random, rows, rank), randomMatrix(random, rank, cols))
		}
		f, err := untrained(rapid.SampledFrom(models).Draw(t, "model"), min(rows, cols)).Factorize(a)
		if err != nil {
			t.Fatal(err)
		}
		constrained := f.X
		if rows > cols {
			constrained = f.Y
		}
		if !(drift(constrained) < 1e-9) || !reconstructs(f, a) || math.IsNaN(mat.Sum(f.R)) {
			t.Fatalf("drift %g, reconstructs %v, R %v", drift(constrained), reconstructs(f, a), f.R)
		}
	})
}

func TestEveryModelIsFiniteAtLowRank(t *testing.T) {
	for _, model := range quasisvd.Models() {
		for _, a := range []*mat.Dense{mat.NewDense(3, 3, nil), mat.NewDense(3, 3, []float64{1, 2, 3, 2, 4, 6, 0, 0, 0})} {
			f, err := untrained(model, 3).Factorize(a)
			testkit.Must(t, err)
			if (f.X != nil) != model.HasVectors() || (f.D != nil) != model.HasValues() || (f.R != nil) != model.HasRotation() {
				t.Errorf("%v has other factors than it claims", model)
			}
			sum := floats.Sum(f.D)
			for _, m := range []*mat.Dense{f.X, f.Y, f.R} {
				if m != nil {
					sum += mat.Sum(m)
				}
			}
			testkit.Near(t, fmt.Sprint(model, "'s sum"), sum, 0, 1e6)
		}
	}
}

func TestRefinementAndEnergyApproachTheSVD(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 30 {
		a := randomMatrix(random, 3, 3)
		exact, _ := quasisvd.Method{}.Factorize(a)
		testkit.Near(t, "det R", mat.Det(exact.R), 1, 1e-12)
		for _, method := range []quasisvd.Method{{Model: quasisvd.Analytic, Refine: 6}, {Model: quasisvd.Randomized}} {
			if f, _ := method.Factorize(a); !mat.EqualApprox(f.R, exact.R, 1e-8) {
				t.Errorf("%v misses the nearest rotation", method)
			}
		}
		start, _ := quasisvd.Method{Model: quasisvd.Analytic}.Factorize(a)
		end, _ := quasisvd.Method{Model: quasisvd.Energy}.Factorize(a)
		if !(drift(end.Y) < drift(start.Y)/2) {
			t.Errorf("L-BFGS took Y's drift from %g to %g", drift(start.Y), drift(end.Y))
		}
	}
}

func TestExponentialsAgreeWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, c := range []struct {
		kind             quasisvd.Exponential
		size             int
		scale, tolerance float64
	}{
		{quasisvd.Rodrigues, 3, 1e-5, 1e-14}, {quasisvd.Rodrigues, 3, 5, 1e-12},
		{quasisvd.Taylor, 3, 5, 1e-9}, {quasisvd.Taylor, 40, 10, 1e-8}, {quasisvd.Cayley, 10, 1e-3, 1e-6},
	} {
		g := randomMatrix(random, c.size, c.size)
		var s, want mat.Dense
		s.Sub(g, g.T())
		s.Scale(c.scale, &s)
		want.Exp(&s)
		got, err := c.kind.Of(&s)
		if err != nil || !mat.EqualApprox(got, &want, c.tolerance) || drift(got) > 1e-8 {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestRandomizedFindsTheLeadingValues(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	var a mat.Dense
	a.Mul(randomMatrix(random, 60, 5), randomMatrix(random, 5, 40))
	a.Add(&a, randomMatrix(random, 60, 40))
	exact, _ := quasisvd.Method{}.Factorize(&a)
	f, err := quasisvd.Method{Model: quasisvd.Randomized, Rank: 5}.Factorize(&a)
	if err != nil || !floats.EqualApprox(f.D, exact.D[:5], 1e-5) {
		t.Errorf("%v, want %v (%v)", f.D, exact.D[:5], err)
	}
}

func TestInputsAreCheckedAndUnchanged(t *testing.T) {
	a := randomMatrix(rand.New(rand.NewPCG(1, 1)), 3, 3)
	before := slices.Clone(a.RawMatrix().Data)
	for _, model := range quasisvd.Models() {
		_, err := untrained(model, 3).Factorize(a)
		if err != nil || !slices.Equal(before, a.RawMatrix().Data) {
			t.Errorf("%v: %v, or the input changed", model, err)
		}
	}
	for want, method := range map[string]quasisvd.Method{
		"needs weights":     {Model: quasisvd.LieNN},
		"for unn, not":      {Model: quasisvd.LieNN, Network: quasisvd.NewNetwork(quasisvd.UNN, 3)},
		"4×4":               untrained(quasisvd.LieNN, 4),
		"cannot be refined": {Refine: 1},
	} {
		_, err := method.Factorize(a)
		testkit.Fails(t, err, want)
	}
	a.Set(1, 1, math.Inf(1))
	_, err := quasisvd.Method{}.Factorize(a)
	testkit.Fails(t, err, "not finite")
}

func TestXIsOrthogonalAt500(t *testing.T) {
	a := randomMatrix(rand.New(rand.NewPCG(11, 12)), 500, 500)
	a.Scale(100, a) // A large S is what nine plain terms fail on.
	for _, method := range []quasisvd.Method{
		{Model: quasisvd.Analytic}, {Model: quasisvd.Analytic, Exponential: quasisvd.Cayley}, untrained(quasisvd.LieNNRNN, 500),
	} {
		f, err := method.Factorize(a)
		testkit.Must(t, err)
		testkit.Near(t, fmt.Sprint(method, "'s drift"), drift(f.X), 0, 1e-4)
		testkit.Near(t, fmt.Sprint(method, "'s Y"), mat.Sum(f.Y), 0, 500*500)
	}
}
