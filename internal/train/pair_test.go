package train

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/linalg/gemm"
	"quasiview/internal/linalg/pairs"
	"quasiview/internal/testkit"
	"quasiview/quasisvd"
)

// eachPairNetwork covers the identity start, the cosine start, and leaders.
func eachPairNetwork(t *testing.T, check func(t *testing.T, n *quasisvd.Network, s sample)) {
	for _, size := range []int{3, 7, 50} {
		n, random := quasisvd.NewNetwork(quasisvd.LieNNPair, size), rand.New(rand.NewPCG(1, 2))
		xavier(n, random)
		n.Output.Bias[0] = -5 // Steps that overshoot would magnify rounding.
		s, err := newSample(n, gaussian(size)(random))
		testkit.Must(t, err)
		t.Run(fmt.Sprint(size), func(t *testing.T) { check(t, n, s) })
	}
}

func TestAPairStepsGradientMatchesFiniteDifferences(t *testing.T) {
	eachPairNetwork(t, func(t *testing.T, n *quasisvd.Network, s sample) {
		p, probe := newPairPass(n), newPairPass(n)
		p.steps, probe.steps = 1, 1
		p.run([]sample{s}, true)
		for i, original := range n.Parameters() {
			want := fd.Derivative(func(v float64) float64 {
				n.Parameters()[i] = v
				return probe.run([]sample{s}, false)
			}, original, &fd.Settings{Formula: fd.Central, Step: 1e-6})
			n.Parameters()[i] = original
			testkit.Near(t, fmt.Sprint("weight ", i), p.gradients()[i], want, 1e-6*(1+math.Abs(want)))
		}
	})
}

func TestThePairStepsThatAreTrainedAreThoseThatRun(t *testing.T) {
	eachPairNetwork(t, func(t *testing.T, n *quasisvd.Network, s sample) {
		p := newPairPass(n)
		_, b, trace := pairs.Start(gemm.View(n.Size, n.Size, s.gram), 1)
		for range pairs.Steps(n.Size) {
			p.step(b, 0, false)
		}
		for i, power := range n.Diagonalize(mat.NewDense(n.Size, n.Size, s.gram), 1, 0).Powers {
			testkit.Near(t, fmt.Sprint("power ", i), power, trace*b.At(i, i), 1e-8)
		}
	})
}
