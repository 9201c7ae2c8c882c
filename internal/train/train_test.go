package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/mueller/phantom"
	"quasiview/internal/testkit"
	"quasiview/quasisvd"
)

func gaussian(size int) Source {
	return func(random *rand.Rand) *mat.Dense {
		m := mat.NewDense(size, size, nil)
		m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
		return m
	}
}

func eachNetwork(t *testing.T, check func(t *testing.T, n *quasisvd.Network)) {
	for _, model := range quasisvd.Models() {
		for _, size := range []int{3, 5} {
			if model.FixedSize() && model.Trained() == model {
				n := quasisvd.NewNetwork(model, size)
				xavier(n, rand.New(rand.NewPCG(1, 2)))
				t.Run(fmt.Sprint(model, size), func(t *testing.T) { check(t, n) })
			}
		}
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	eachNetwork(t, func(t *testing.T, n *quasisvd.Network) {
		var recipe Recipe
		if n.Size == 3 {
			recipe.Turns = 2
		}
		count := max(7, 2*recipe.specimen())
		samples, p := make([]sample, count), newPass(n, count, recipe.specimen())
		testkit.Must(t, recipe.draw(t.Context(), samples, n, gaussian(n.Size), 1))
		p.forward(samples)
		p.backward()
		for l, layer := range n.Layers() {
			gradient := p.gradient.Layers()[l]
			for _, part := range [][2][]float64{{layer.Weight.RawMatrix().Data, gradient.Weight.RawMatrix().Data}, {layer.Bias, gradient.Bias}} {
				for i := 0; i < len(part[0]); i += 1 + len(part[0])/23 {
					original := part[0][i]
					want := fd.Derivative(func(v float64) float64 {
						part[0][i] = v
						return p.forward(samples)
					}, original, &fd.Settings{Formula: fd.Central, Step: 1e-6})
					part[0][i] = original
					testkit.Near(t, fmt.Sprint(layer.Name, i), part[1][i], want, 1e-6*(1+math.Abs(want)))
				}
			}
		}
	})
}

func TestWhatIsTrainedIsWhatRuns(t *testing.T) {
	eachNetwork(t, func(t *testing.T, n *quasisvd.Network) {
		a := gaussian(n.Size)(rand.New(rand.NewPCG(3, 4)))
		s, err := newSample(n, a)
		testkit.Must(t, err)
		p := newPass(n, 1, 1)
		p.forward([]sample{s})
		f, err := quasisvd.Method{Model: n.Model, Network: n}.Factorize(a)
		testkit.Must(t, err)
		switch p.head {
		case quasisvd.LieHead:
			testkit.Near(t, "X", f.X.At(0, 1), p.exp.Forward(p.oneOutput).At(0, 1), 1e-12)
		case quasisvd.FreeHead:
			testkit.Near(t, "X", f.X.At(0, 1), p.oneOutput[1], 1e-12)
		case quasisvd.RotationHead:
			testkit.Near(t, "R", f.R.At(0, 1), p.oneOutput[1], 1e-12)
		default:
			testkit.Near(t, "largest d", f.D[0], mat.Norm(mat.NewVecDense(n.Size, p.oneOutput), math.Inf(1)), 1e-12)
		}
	})
}

func shortJob() Job {
	return Job{
		Recipe: Recipe{Epochs: 4, Steps: 60, Batch: 200, Pool: 2000, LearningRate: 0.02, Seed: 1},
		Model:  quasisvd.LieNN, Size: 3, Training: phantom.Block, Validation: phantom.Block,
	}
}

func TestTrainingLearnsAndRepeatsOnAnyNumberOfCores(t *testing.T) {
	first, err := shortJob().Run(t.Context())
	testkit.Must(t, err)
	if start := first.History[0].Validation; !(first.Best.Validation < 0.7*start) {
		t.Errorf("the loss went from %g to %g", start, first.Best.Validation)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	again, _ := shortJob().Run(t.Context())
	reseeded := shortJob()
	reseeded.Seed++
	other, _ := reseeded.Run(t.Context())
	if again.Network.Digest() != first.Network.Digest() || other.Network.Digest() == first.Network.Digest() {
		t.Error("the seed alone must decide the weights")
	}
}

func TestCancellingKeepsTheBestCheckpoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job := shortJob()
	job.OnEpoch = func(e Epoch) {
		if e.Number == 2 {
			cancel()
		}
	}
	outcome, err := job.Run(ctx)
	if !errors.Is(err, context.Canceled) || len(outcome.History) != 3 {
		t.Fatalf("%v after %v", err, outcome.History)
	}
	job.Start, job.OnEpoch, job.Epochs = outcome.Network, nil, 1
	resumed, _ := job.Run(t.Context())
	testkit.Near(t, "the checkpoint's loss", resumed.History[0].Validation,
		min(outcome.History[1].Validation, outcome.History[2].Validation), 1e-5)
}
